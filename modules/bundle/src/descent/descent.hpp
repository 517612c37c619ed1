#pragma once

#include "../basis.hpp"
#include "../gradient/estimator.hpp"
#include "../model/model.hpp"
#include "coordinate_schedule.hpp"
#include "ldgbm/core/rate_monitor.hpp"
#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/support/random.hpp"
#include "line_search.hpp"
#include "smoothness.hpp"
#include "stall_window.hpp"
#include "step_control.hpp"

namespace ldgbm::methods::bundle {

/// The bundle iteration within one basis, from one start until progress dies. Here x is in the coordinates of
/// the basis. Whether the run is over is for the check and the termination test to say.
class Descent {
 public:
  enum class Phase {
    noise,
    first_gradient,
    interior,
    quasi_newton,
    step,
    coordinate_search,
    // The ways to end.
    stationary,  ///< the model predicts no further reduction
    slow,        ///< see RateMonitor
    stuck,       ///< the model predicts one, but no step achieves it
    trapped,     ///< f fails all around x
  };

  static constexpr std::array phase_names{
      "noise",      "first_gradient", "interior", "quasi_newton", "step", "coordinate_search",
      "stationary", "slow",           "stuck",    "trapped"};

  struct Settings {
    Vector x;
    double value = 0;
    double first_step = 1;         ///< as a share of max(1, |x|)
    bool extended = false;         ///< see StallWindow
    double horizon = 1;            ///< the least distance within which the cuts must rule out a reduction
    Vector scale{};                ///< see Diagonal
    bool short_steps = false;      ///< whether no step may more than double a variable
    bool presumed_smooth = false;  ///< whether it opens with quasi-Newton steps
  };

  /// `basis` must outlive the descent.
  Descent(const Problem& problem, const Basis& basis, const Settings& start);

  /// One iteration, while it has not ended. It changes the state only after its last yield.
  [[nodiscard]] Generator<> iterate(const Tolerance& tolerance, support::Random& random);

  /// Takes back an end for slow progress.
  void go_on();

  [[nodiscard]] Phase phase() const { return phase_; }
  [[nodiscard]] bool ended() const { return phase_ >= Phase::stationary; }

  [[nodiscard]] const Vector& x() const { return x_; }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] double typical_x() const { return std::max(1.0, linalg::norm(x_)); }
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Direction& direction() const { return direction_; }
  [[nodiscard]] const Precision& precision() const { return precision_; }
  [[nodiscard]] bool concave() const { return control_.ever_concave(); }
  [[nodiscard]] const StallWindow& stall() const { return stall_; }

  /// The model's cuts, less the parts of their gradients that the active bounds absorb.
  [[nodiscard]] std::vector<Plane> planes() const { return model_.planes(x_, box_, precision_.noise()); }

  /// The length of the gradients near x, over a scale.
  [[nodiscard]] double slope() const { return slope_; }
  /// The run's tolerance, with a typical change of f that suits gradients of this length.
  [[nodiscard]] Tolerance adapted(const Tolerance& tolerance, double slope) const;
  [[nodiscard]] double ftol(const Tolerance& tolerance, double value) const {
    return adapted(tolerance, slope_).ftol(value);
  }
  /// The least reduction of f that both matters and can be seen.
  [[nodiscard]] double least_reduction(const Tolerance& tolerance) const {
    return std::max(ftol(tolerance, value_), precision_.least_change());
  }

  /// Fills in the phase, and the figures of the iterate.
  void describe(const Tolerance& tolerance, Report& report) const;

  void transfer(checkpoint::Archive& archive);

 private:
  /// What an iteration has found that bears on the next.
  enum class Event { usual, gradient_failed, trapped, certain };

  Generator<Event> measure_noise(support::Random& random);
  Generator<Event> start_model(const Tolerance& tolerance, support::Random& random);
  Generator<Event> step_inside(const Tolerance& tolerance, support::Random& random);
  Generator<Event> take_quasi_newton_step(const Tolerance& tolerance, support::Random& random);
  Generator<Event> take_step(const Tolerance& tolerance, support::Random& random);
  Generator<Event> search_coordinates(const Tolerance& tolerance);
  [[nodiscard]] Phase next_phase(Event event) const;

  [[nodiscard]] LineSettings line_settings() const;
  void move_to(Vector x, double value);
  void move_to(Vector x, double value, const GradientEstimator::Estimate& estimate);
  Event update_direction(const Tolerance& tolerance);
  [[nodiscard]] bool enlarge_to(double least, double negligible);
  void find_direction() { direction_ = model_.find_direction(x_, box_, precision_.noise()); }

  const Basis& basis_;
  Box box_;
  std::size_t line_points_;

  Phase phase_ = Phase::noise;
  Vector x_;
  double value_;
  double horizon_;
  bool short_steps_;
  std::optional<double> first_step_;  // until a gradient has set the metric by it
  double slope_ = 0;
  SmoothnessTest smoothness_;
  Model model_;
  Direction direction_;
  Precision precision_;
  GradientEstimator estimator_;
  StepControl control_;
  CoordinateSchedule schedule_;
  StallWindow stall_;
  RateMonitor rate_;
};

}  // namespace ldgbm::methods::bundle

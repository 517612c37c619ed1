#pragma once

#include "../basis.hpp"
#include "../gradient/estimator.hpp"
#include "../model/model.hpp"
#include "coordinate_schedule.hpp"
#include "ldgbm/core/goal.hpp"
#include "ldgbm/core/rate_monitor.hpp"
#include "line_search.hpp"
#include "stall_window.hpp"
#include "step_control.hpp"

namespace ldgbm::methods::bundle {

/// The bundle method within one frame, from one start until progress dies. Here x is in the frame's
/// coordinates. It does not judge whether the run is over.
class Descent {
 public:
  enum class Phase {
    measure_noise,
    start_model,
    find_interior,
    step,
    coordinate_search,
    final_search,
    // The ways to end.
    stationary,  ///< the model sees no more to gain
    slow,        ///< see RateMonitor
    stuck,       ///< the model sees more, but no step gains it
    trapped,     ///< f fails all around x
  };

  struct Start {
    Vector x;
    double value = 0;
    double first_step = 1;  ///< as a share of the reach, max(1, |x|)
    bool extended = false;  ///< see StallWindow
    double horizon = 1;     ///< the least distance within which the cuts must rule out a fall
    Vector scale{};         ///< see Diagonal
  };

  /// `basis` must outlive the descent.
  Descent(const Problem& problem, const Basis& basis, const Start& start);

  /// One iteration, while it has not ended. It changes the state only after its last yield.
  [[nodiscard]] Generator<> iterate(const Goal& goal, support::Random& random);

  /// Takes back an end by creeping.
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

  /// The model's cuts, less the slopes that the bounds absorb.
  [[nodiscard]] std::vector<Plane> planes() const { return model_.planes(x_, box_, precision_.noise()); }

  /// The length of the gradients near x, over a scale.
  [[nodiscard]] double slope() const { return slope_; }
  /// The accuracy wanted where f has this value.
  [[nodiscard]] double accuracy(const Goal& goal, double value) const {
    return goal.accuracy(value, slope_, precision_.quantum());
  }
  /// The least fall of f that both matters and can be seen.
  [[nodiscard]] double least_reduction(const Goal& goal) const {
    return std::max(accuracy(goal, value_), precision_.least_change());
  }

  void transfer(checkpoint::Archive& archive);

 private:
  /// What an iteration has found that bears on the next.
  enum class Event { usual, gradient_failed, trapped, certain };

  Generator<Event> measure_noise(support::Random& random);
  Generator<Event> start_model(const Goal& goal, support::Random& random);
  Generator<Event> step_inside(const Goal& goal, support::Random& random);
  Generator<Event> take_step(const Goal& goal, support::Random& random);
  Generator<Event> search_coordinates(const Goal& goal);
  Generator<> final_search();
  [[nodiscard]] Phase next_phase(Event event) const;

  [[nodiscard]] LineSettings line_settings() const;
  void move_to(Vector x, double value);
  void move_to(Vector x, double value, const GradientEstimator::Estimate& estimate);
  Event update_direction(const Goal& goal);
  [[nodiscard]] bool enlarge_to(double least, double negligible);
  void find_direction() { direction_ = model_.find_direction(x_, box_, precision_.noise()); }

  const Basis& basis_;
  Box box_;
  std::size_t line_points_;

  Phase phase_ = Phase::measure_noise;
  Vector x_;
  double value_;
  double horizon_;
  std::optional<double> first_step_;  // until a gradient has set the metric by it
  double slope_ = 0;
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

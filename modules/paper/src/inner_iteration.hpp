#pragma once

#include <functional>

#include "ldgbm/core/derivatives.hpp"
#include "ldgbm/linalg/metric.hpp"
#include "stopping.hpp"

namespace ldgbm::methods::paper {

/// The iteration of LMBM (section 2.3), which is also the inner iteration of LDGBM (section 3).
/// The two differ only in where their gradients come from.
class InnerIteration {
 public:
  /// How the line search learns about a point y. `value` leaves a subgradient in `told` if the user gives
  /// them; `gradient` is given that, f(y), and the direction of search with length 1.
  struct Oracle {
    bool tells_subgradients = false;
    std::function<Generator<GradientEstimate>(const Vector& y, double value, const Vector& g)> gradient;
  };

  /// Where the line search ended.
  struct Step {
    enum class Kind { serious, null, none };
    Kind kind = Kind::none;
    Vector y;
    double value = 0;
    Vector gradient;
    double locality = 0;  ///< beta of (6)
  };

  InnerIteration(const Vector& x, double value);

  /// Whether it has a gradient at x. If not, `start` comes next.
  [[nodiscard]] bool started() const { return started_; }

  /// Starts from the gradient v at x.
  void start(GradientEstimate v);

  /// Searches along the direction for a step that meets (4) or (5).
  [[nodiscard]] Generator<Step> search_line(const Oracle& oracle) const;

  /// Takes that step, and finds the next direction. False if there was none, or if f has stopped falling by
  /// `ftol`: in floating point the paper's own tests may never be met.
  [[nodiscard]] bool take(Step step, double ftol);

  /// Ends the iteration, so that it must be started again.
  void stop(bool keep_metric);

  [[nodiscard]] const Vector& x() const { return x_; }
  [[nodiscard]] double value() const { return value_; }

  [[nodiscard]] const Vector& gradient() const { return gradient_; }
  [[nodiscard]] const Vector& direction() const { return direction_; }
  [[nodiscard]] double desired_descent() const { return descent_; }

  /// |v|^2 / 2 + beta for the aggregate: the measure that ends an inner iteration.
  [[nodiscard]] double stationarity(const Stages& stages) const;
  [[nodiscard]] Evidence evidence() const {
    return trusted_ ? Evidence{linalg::norm(aggregate_), radius_} : Evidence{};
  }

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] Generator<double> lengthen(const Oracle& oracle, double t, double longest, Step& step) const;
  [[nodiscard]] double locality(const Step& step) const;
  [[nodiscard]] Vector apply_metric(const Vector& v) const;
  void take_gradient(Vector v);
  [[nodiscard]] Vector aggregate(const Step& step);
  void update_sr1(const Vector& s, const Vector& u, bool keep_pair, const Vector& scaled);
  void set_direction(const Vector& scaled);

  bool started_ = false;
  bool trusted_ = false;  // whether every entry of the first gradient could be measured
  std::uint64_t steps_ = 0;
  double mark_ = 0;  // f, some steps ago
  Vector x_;
  double value_;
  Vector gradient_;      // v_m, at x
  Vector aggregate_;     // v with a tilde
  double locality_ = 0;  // beta with a tilde
  double radius_ = 0;    // the same aggregate of the distances from x
  Vector direction_;
  double descent_ = 0;  // w
  double last_step_ = 0;
  std::uint64_t null_steps_ = 0;
  bool sr1_ = false;  // which update gave the direction
  linalg::Metric metric_;
};

}  // namespace ldgbm::methods::paper

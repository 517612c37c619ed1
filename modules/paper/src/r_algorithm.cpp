// Shor's r-algorithm: steepest descent in a space that is dilated along each change of the gradient.
#include "ldgbm/core/derivatives.hpp"
#include "ldgbm/paper/methods.hpp"
#include "stopping.hpp"

namespace ldgbm::methods::paper {
namespace {

using linalg::along;
using linalg::norm;

class RAlgorithm final : public LocalSolver {
  static constexpr double dilation = 2.5;
  static constexpr std::uint64_t patience = 4;  // restarts without progress

 public:
  explicit RAlgorithm(const Start& start)
      : seed_(start.seed),
        x_(start.x),
        value_(start.value),
        best_x_(x_),
        best_value_(value_),
        transformed_(linalg::zeros(x_.size())),
        step_(0.1 * std::max(1.0, linalg::max_abs(x_))) {
    stages_.first_value = value_;
  }

  Generator<> iterate(double tolerance, const Incumbent& /*best*/) override {
    support::Random random(seed_, iteration_);
    Line line{x_, value_, step_};
    if (steps_ > 0) line = co_await walk_downhill();
    const GradientEstimate taken = co_await forward_differences(line.x, line.value, random);

    if (iteration_++ == 0) stages_.set_unit(taken.gradient);
    const double moved = move_to(line);
    dilate(taken.gradient);
    // What the last step could have gained at the present slope: small only once the steps have died out.
    const double swing = taken.unknown > 0
                             ? infinity
                             : std::max(moved, least_step(linalg::max_abs(x_))) * norm(taken.gradient);
    if (spent(moved, swing, 0.1 * stages_.ftol(tolerance, best_value_)))
      restart(line.blocked ? infinity : swing, tolerance);
  }

  [[nodiscard]] std::optional<Outcome> outcome(double tolerance) const override {
    return stages_.outcome(tolerance, patience, best_x_, best_value_);
  }

  /// It forms no convex combination of gradients, so it has no such evidence.
  [[nodiscard]] Report report(double tolerance) const override {
    return {.phase = steps_ > 0 ? "r_algorithm/step" : "r_algorithm/gradient",
            .value = value_,
            .step = step_,
            .ftol = stages_.ftol(tolerance, best_value_)};
  }

  void transfer(checkpoint::Archive& archive) override {
    archive(iteration_, steps_, quiet_, marked_, mark_, x_, value_, best_x_, best_value_, transformed_, step_,
            recent_move_, stages_);
    if (steps_ == 0) return;
    const std::size_t n = x_.size();
    checkpoint::Archive::require(archive.length(n * n, n * n) == n * n, "the matrix has the wrong size");
    if (archive.reading()) b_ = linalg::Table(n, n);
    for (std::size_t i = 0; i < n; ++i) archive(b_[i]);
  }

 private:
  struct Line {
    Vector x;
    double value;
    double step;
    bool blocked = false;  ///< by failed evaluations
  };

  /// Equal steps along -B B'g until f rises, ending just past the minimum. Their number adapts their length.
  [[nodiscard]] Generator<Line> walk_downhill() const {
    Line line{x_, value_, step_};
    const Vector direction = times_b(transformed_);
    const double length = norm(transformed_);
    if (!(length > 0 && norm(direction) < infinity)) co_return line;
    const double longest = std::max(1.0, norm(x_)) * length / norm(direction);
    int taken = 0;
    for (int trial = 0; trial < 40; ++trial) {
      line.step = std::min(line.step, longest);
      Vector y = along(line.x, -line.step / length, direction);
      const double value = co_yield y;
      const bool overshot = value == infinity || (taken == 0 && trial < 4 && value > line.value);
      if (overshot) {
        line.blocked = line.blocked || value == infinity;
        line.step *= 0.2;
        if (taken > 0) break;
        continue;
      }
      const bool rose = value >= line.value;
      line.x = std::move(y);
      line.value = value;
      ++taken;
      if (rose) break;
      if (taken >= 5) line.step *= 2;
    }
    if (taken == 1) line.step *= 0.75;
    co_return line;
  }

  /// Returns the distance moved.
  double move_to(const Line& line) {
    const double moved = norm(along(line.x, -1, x_));
    x_ = line.x;
    value_ = line.value;
    step_ = line.step;
    recent_move_ = std::max(moved, 0.5 * recent_move_);
    if (value_ < best_value_) {
      best_x_ = x_;
      best_value_ = value_;
    }
    return moved;
  }

  /// Counts a step, and says whether this dilated space has given all that it can.
  bool spent(double moved, double swing, double negligible) {
    quiet_ = steps_ > 0 && swing <= negligible ? quiet_ + 1 : 0;
    if (best_value_ < mark_ - negligible) {
      mark_ = best_value_;
      marked_ = steps_;
    }
    ++steps_;
    return quiet_ >= 5 || (steps_ > 1 && moved == 0) || steps_ > marked_ + 50 + 3 * x_.size();
  }

  [[nodiscard]] Vector times_b(const Vector& v) const {
    Vector product = linalg::zeros(v.size());
    linalg::dots(b_.rows(v.size()), std::array{v.data()}, v.size(), product);
    return product;
  }

  /// B = B (I + (1 / dilation - 1) r r'), with r the unit change of the transformed gradient.
  void dilate(const Vector& gradient) {
    const std::size_t n = x_.size();
    if (steps_ == 0) {
      b_ = linalg::Table(n, n);
      for (std::size_t i = 0; i < n; ++i) b_[i][i] = 1;
      transformed_ = gradient;
      return;
    }
    Vector transformed = linalg::zeros(n);
    linalg::combine(b_.rows(n), gradient, transformed);
    const Vector r = along(transformed, -1, transformed_);
    if (const double length = linalg::dot(r, r); length > 1e-20 * linalg::dot(transformed, transformed)) {
      const double factor = (1 / dilation - 1) / length;
      for (std::size_t i = 0; i < n; ++i) linalg::add_multiple(factor * linalg::dot(b_[i], r), r, b_[i]);
      linalg::add_multiple(factor * linalg::dot(transformed, r), r, transformed);
    }
    transformed_ = std::move(transformed);
  }

  void restart(double swing, double tolerance) {
    stages_.end(best_value_, swing, tolerance);
    x_ = best_x_;
    value_ = best_value_;
    step_ = std::max(100 * recent_move_, 1e-4 * std::max(1.0, linalg::max_abs(x_)));
    steps_ = quiet_ = marked_ = 0;
  }

  std::uint64_t seed_;
  std::uint64_t iteration_ = 0;
  std::uint64_t steps_ = 0;   // since the space was last reset
  std::uint64_t quiet_ = 0;   // steps in a row with a negligible swing
  std::uint64_t marked_ = 0;  // the step at which f last fell appreciably, to mark_
  double mark_ = infinity;
  Vector x_;  // f may rise from one x to the next
  double value_;
  Vector best_x_;
  double best_value_;
  Vector transformed_;  // B'g
  double step_;
  double recent_move_ = 0;  // the length of recent moves
  Stages stages_;
  linalg::Table b_;
};

}  // namespace

std::unique_ptr<LocalSolver> make_r_algorithm(const Start& start) {
  return std::make_unique<RAlgorithm>(start);
}

}  // namespace ldgbm::methods::paper

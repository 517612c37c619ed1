// The limited memory bundle method of Haarala, Miettinen and Mäkelä: section 2.3 of Karmitsa and Bagirov.
#include "inner_iteration.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/paper/methods.hpp"
#include "stopping.hpp"

namespace ldgbm::methods::paper {
namespace {

class Lmbm final : public LocalSolver {
  static constexpr std::uint64_t patience = 6;  // restarts without progress

 public:
  explicit Lmbm(const Start& start)
      : seed_(start.seed), told_(start.subgradient.size() > 0), inner_(start.x, start.value) {
    stages_.first_value = start.value;
    if (!told_) return;
    stages_.set_unit(start.subgradient);
    inner_.start({.gradient = start.subgradient});
  }

  Generator<> iterate(double tolerance, const Incumbent& /*best*/) override {
    support::Random random(seed_, iteration_);
    if (!inner_.started()) {
      GradientEstimate v = co_await gradient(inner_.x(), inner_.value(), random);
      if (iteration_ == 0) stages_.set_unit(v.gradient);
      inner_.start(std::move(v));
    } else {
      const InnerIteration::Oracle oracle{told_, [&](const Vector& y, double value, const Vector& /*g*/) {
                                            return gradient(y, value, random);
                                          }};
      InnerIteration::Step step = co_await inner_.search_line(oracle);
      const double ftol = stages_.ftol(tolerance, inner_.value());
      const bool going = inner_.take(std::move(step), ftol);
      if (!going || inner_.desired_descent() <= 0.1 * ftol) restart(tolerance);
    }
    ++iteration_;
  }

  [[nodiscard]] std::optional<Outcome> outcome(double tolerance) const override {
    return stages_.outcome(tolerance, patience, inner_.x(), inner_.value());
  }

  [[nodiscard]] Report report(double tolerance) const override {
    return {.phase = inner_.started() ? "lmbm/step" : "lmbm/gradient",
            .value = inner_.value(),
            .step = linalg::norm(inner_.direction()),
            .predicted = inner_.desired_descent(),
            .ftol = stages_.ftol(tolerance, inner_.value()),
            .evidence = inner_.evidence()};
  }

  void transfer(checkpoint::Archive& archive) override { archive(iteration_, stages_, inner_); }

 private:
  [[nodiscard]] bool first_stage() const { return stages_.reduction == infinity; }

  // Differences across a kink can fake a minimum, and line searches end on kinks. So once a restart has shown
  // that the end is near, they are taken a little way off.
  Generator<GradientEstimate> gradient(const Vector& y, double value, support::Random& random) const {
    if (first_stage()) co_return co_await forward_differences(y, value, random);
    const double distance = 30 * least_step(linalg::max_abs(y)) * std::sqrt(static_cast<double>(y.size()));
    const Vector base = linalg::along(y, distance, random_direction(y.size(), random));
    co_return co_await forward_differences(base, std::nullopt, random);
  }

  // The paper stops when w is small. But a tiny metric makes it so anywhere, so we go on without the metric.
  void restart(double tolerance) {
    stages_.end(inner_.value(), first_stage() && !told_ ? infinity : inner_.stationarity(stages_), tolerance);
    inner_.stop(false);
    if (told_) inner_.start({.gradient = inner_.gradient()});
  }

  std::uint64_t seed_;
  bool told_;
  std::uint64_t iteration_ = 0;
  InnerIteration inner_;
  Stages stages_;
};

}  // namespace

std::unique_ptr<LocalSolver> make_lmbm(const Start& start) { return std::make_unique<Lmbm>(start); }

}  // namespace ldgbm::methods::paper

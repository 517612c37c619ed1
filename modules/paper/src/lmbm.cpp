// The limited memory bundle method of Haarala, Miettinen and Mäkelä: section 2.3 of Karmitsa and Bagirov.
#include "inner_iteration.hpp"
#include "stopping.hpp"

namespace ldgbm::methods {
namespace {

class Lmbm final : public Iterative {
  static constexpr std::uint64_t patience = 6;  // restarts without progress

 public:
  explicit Lmbm(const Problem& problem)
      : seed_(problem.seed), told_(problem.subgradient.size() > 0), inner_(problem.x, problem.value) {
    stages_.first_value = problem.value;
    if (!told_) return;
    stages_.set_unit(problem.subgradient);
    inner_.start({.gradient = problem.subgradient});
  }

  Generator<> iterate(double tolerance) override {
    support::Random random(seed_, iteration_);
    if (!inner_.started()) {
      Differences v = co_await gradient(inner_.x(), inner_.value(), random);
      if (iteration_ == 0) stages_.set_unit(v.gradient);
      inner_.start(std::move(v));
    } else {
      const InnerIteration::Oracle oracle{told_, [&](const Vector& y, double value, const Vector& /*g*/) {
                                            return gradient(y, value, random);
                                          }};
      InnerIteration::Step step = co_await inner_.search_line(oracle);
      const double accuracy = stages_.accuracy(tolerance, inner_.value());
      const bool going = inner_.take(std::move(step), accuracy);
      if (!going || inner_.desired_descent() <= 0.1 * accuracy) restart(tolerance);
    }
    ++iteration_;
  }

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const override {
    return stages_.verdict(tolerance, patience);
  }
  [[nodiscard]] Evidence evidence() const override { return inner_.evidence(); }
  [[nodiscard]] Point lowest() const override { return {inner_.x(), inner_.value()}; }

  void transfer(checkpoint::Archive& archive) override { archive(iteration_, stages_, inner_); }

 private:
  [[nodiscard]] bool first_stage() const { return stages_.fall == infinity; }

  // Differences across a kink can fake a minimum, and line searches end on kinks. So once a restart has shown
  // that the end is near, they are taken a little way off.
  Generator<Differences> gradient(const Vector& y, double value, support::Random& random) const {
    if (first_stage()) co_return co_await forward_differences(y, value, random);
    const double distance = 30 * least_step(linalg::max_abs(y)) * std::sqrt(static_cast<double>(y.size()));
    const Vector foot = linalg::along(y, distance, random_direction(y.size(), random));
    co_return co_await forward_differences(foot, std::nullopt, random);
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

std::unique_ptr<Iterative> make_lmbm(const Problem& problem) { return std::make_unique<Lmbm>(problem); }

}  // namespace ldgbm::methods

// The limited memory discrete gradient bundle method: section 3 of Karmitsa and Bagirov.
#include "discrete_gradient.hpp"
#include "inner_iteration.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/paper/methods.hpp"
#include "stopping.hpp"

namespace ldgbm::methods::paper {
namespace {

class Ldgbm final : public LocalSolver {
  static constexpr double sigma = 0.1;           // shrinks delta
  static constexpr double zeta_factor = 0.5;     // shrinks zeta
  static constexpr std::uint64_t patience = 10;  // outer iterations without progress

 public:
  explicit Ldgbm(const Start& start) : seed_(start.seed), inner_(start.x, start.value) {
    stages_.first_value = start.value;
  }

  Generator<> iterate(double tolerance, const Incumbent& /*best*/) override {
    support::Random random(seed_, iteration_);
    if (!inner_.started()) {
      const Vector g = first_direction(random);
      GradientEstimate v = co_await discrete_gradient(inner_.x(), inner_.value(), g, zeta_, random);
      if (iteration_ == 0) stages_.set_unit(v.gradient);
      inner_.start(std::move(v));
    } else {
      const InnerIteration::Oracle oracle{false, [&](const Vector& y, double value, const Vector& g) {
                                            return discrete_gradient(y, value, g, zeta_, random);
                                          }};
      InnerIteration::Step step = co_await inner_.search_line(oracle);
      const bool going = inner_.take(std::move(step), stages_.ftol(tolerance, inner_.value()));
      const bool stationary = inner_.stationarity(stages_) <= delta_;
      if (stationary || !going) end_outer_iteration(stationary, tolerance);
    }
    ++iteration_;
  }

  [[nodiscard]] std::optional<Outcome> outcome(double tolerance) const override {
    return stages_.outcome(tolerance, patience, inner_.x(), inner_.value());
  }

  [[nodiscard]] Report report(double tolerance) const override {
    return {.phase = inner_.started() ? "ldgbm/step" : "ldgbm/gradient",
            .value = inner_.value(),
            .step = linalg::norm(inner_.direction()),
            .predicted = inner_.desired_descent(),
            .ftol = stages_.ftol(tolerance, inner_.value()),
            .evidence = {inner_.evidence().stationarity, inner_.evidence().radius + zeta_}};
  }

  void transfer(checkpoint::Archive& archive) override {
    archive(iteration_, delta_, zeta_, stages_, inner_);
  }

 private:
  [[nodiscard]] Vector first_direction(support::Random& random) const {
    const Vector& d = inner_.direction();
    const double length = linalg::norm(d);
    if (!(length > 0 && length < infinity)) return random_direction(d.size(), random);
    return linalg::times(1 / length, d);
  }

  void end_outer_iteration(bool stationary, double tolerance) {
    stages_.end(inner_.value(), inner_.stationarity(stages_), tolerance);
    // delta = min(sigma delta, w), but never below the accuracy wanted: a tiny metric makes w collapse.
    delta_ =
        std::max(std::min(sigma * delta_, inner_.desired_descent()), stages_.ftol(tolerance, inner_.value()));
    zeta_ = std::max(zeta_factor * zeta_, least_zeta(inner_.x()));
    inner_.stop(stationary);
  }

  std::uint64_t seed_;
  std::uint64_t iteration_ = 0;

  InnerIteration inner_;
  double delta_ = 1e3;
  double zeta_ = 1e-4;
  Stages stages_;
};

}  // namespace

std::unique_ptr<LocalSolver> make_ldgbm(const Start& start) { return std::make_unique<Ldgbm>(start); }

}  // namespace ldgbm::methods::paper

// The discrete gradient method of Bagirov, Karasozen and Sezer: section 2.2 of Karmitsa and Bagirov.
#include "discrete_gradient.hpp"
#include "ldgbm/core/cuts.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/linalg/simplex.hpp"
#include "ldgbm/paper/methods.hpp"
#include "stopping.hpp"

namespace ldgbm::methods::paper {
namespace {

using linalg::along;

class Dgm final : public LocalSolver {
  static constexpr double c1 = 0.05;   // a descent direction achieves this share of the predicted reduction
  static constexpr double c2 = 0.001;  // and a step this share
  static constexpr double zeta_factor = 0.5;
  static constexpr double delta_factor = 0.25;
  static constexpr std::uint64_t patience = 6;  // outer iterations without progress

 public:
  explicit Dgm(const Start& start)
      : seed_(start.seed),
        x_(start.x),
        value_(start.value),
        g_(linalg::zeros(x_.size())),
        bundle_(x_.size(), std::min<std::size_t>(x_.size() + 3, 100)) {
    support::Random random(seed_);
    g_ = random_direction(x_.size(), random);
    stages_.first_value = value_;
  }

  Generator<> iterate(double tolerance, const Incumbent& /*best*/) override {
    support::Random random(seed_, iteration_ + 1);
    std::optional<double> ahead;
    if (bundle_.size() > 0) {
      const Vector trial = along(x_, zeta_, g_);
      ahead = co_yield trial;
    }
    if (ahead && *ahead < value_ && *ahead - value_ <= -c1 * zeta_ * distance_) {
      const auto [t, value] = co_await search_line(*ahead);
      x_ = along(x_, t, g_);
      value_ = value;
      bundle_.clear();
      null_steps_ = 0;
    } else {
      const GradientEstimate v = co_await discrete_gradient(x_, value_, g_, zeta_, random, ahead);
      add(v);
      const bool stuck = v.unknown > 0 || ++null_steps_ > bundle_.capacity();
      const bool negligible = stages_.worth(distance_, x_, value_) <= 0.01 * stages_.ftol(tolerance, value_);
      if (distance_ <= delta_ || negligible || stuck) end_outer_iteration(tolerance);
    }
    ++iteration_;
  }

  [[nodiscard]] std::optional<Outcome> outcome(double tolerance) const override {
    return stages_.outcome(tolerance, patience, x_, value_);
  }

  [[nodiscard]] Report report(double tolerance) const override {
    return {.phase = bundle_.size() > 0 ? "dgm/step" : "dgm/gradient",
            .value = value_,
            .step = zeta_,
            .ftol = stages_.ftol(tolerance, value_),
            .evidence = {distance_, iteration_ == 0 ? infinity : radius_}};
  }

  void transfer(checkpoint::Archive& archive) override {
    archive(iteration_, x_, value_, g_, distance_, radius_, delta_, zeta_, null_steps_, stages_, bundle_);
  }

 private:
  /// The longest of zeta, 2 zeta, 4 zeta, ... that keeps f falling fast enough, and f there.
  [[nodiscard]] Generator<std::pair<double, double>> search_line(double value) const {
    double t = zeta_;
    while (t < std::max(1.0, linalg::norm(x_))) {
      const Vector trial = along(x_, 2 * t, g_);
      const double further = co_yield trial;
      if (further - value_ > -c2 * 2 * t * distance_) break;
      t *= 2;
      value = further;
    }
    co_return std::pair(t, value);
  }

  /// Adds a discrete gradient, and turns g against the nearest point of the bundle's hull.
  void add(const GradientEstimate& v) {
    if (iteration_ == 0) {
      stages_.set_unit(v.gradient);
      delta_ = 0.01 * stages_.unit;
    }
    bundle_.add(v.gradient, {});
    std::vector<double> weights;
    for (const Cut& cut : bundle_.cuts()) weights.push_back(cut.weight);
    linalg::minimize_on_simplex(bundle_.gram(), std::vector(weights.size(), 0.0),
                                std::vector(weights.size(), 1.0), weights);
    bundle_.set_weights(weights);
    const Vector nearest = bundle_.aggregate();
    distance_ = v.unknown > 0 ? infinity : linalg::norm(nearest);
    radius_ = zeta_;
    if (distance_ > 0 && distance_ < infinity) g_ = linalg::times(-1 / distance_, nearest);
  }

  void end_outer_iteration(double tolerance) {
    // The hull vouches for x only as far as f is linear within zeta.
    double steepest = 0;
    for (std::size_t i = 0; i < bundle_.size(); ++i) steepest = std::max(steepest, bundle_.gram()[i][i]);
    const double nonlinearity = zeta_ * std::sqrt(steepest);
    const double ftol = stages_.ftol(tolerance, value_);
    stages_.end(value_, stages_.worth(distance_, x_, value_) + nonlinearity, tolerance);
    if (zeta_ > least_zeta(x_) && nonlinearity > ftol) stages_.idle = 0;  // a smaller zeta may yet help
    zeta_ = std::max(zeta_factor * zeta_, least_zeta(x_));
    delta_ *= delta_factor;
    bundle_.clear();
    null_steps_ = 0;
  }

  std::uint64_t seed_;
  std::uint64_t iteration_ = 0;
  Vector x_;
  double value_;
  Vector g_;
  double distance_ = infinity;  // from the hull of the bundle to the origin
  double radius_ = 0;
  double delta_ = 0;
  double zeta_ = 1;
  std::uint64_t null_steps_ = 0;
  Stages stages_;
  Bundle bundle_;
};

}  // namespace

std::unique_ptr<LocalSolver> make_dgm(const Start& start) { return std::make_unique<Dgm>(start); }

}  // namespace ldgbm::methods::paper

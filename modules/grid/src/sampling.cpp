#include "sampling.hpp"

#include "ldgbm/core/kernel_regression.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/grid/parameters.hpp"
#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::methods::grid {
namespace {

// A point that is known already is moved by so many single steps at most, in search of one that is not.
constexpr int most_nudges = 10;

// A sample counts as so many depths high at most, which leaves it no weight and keeps its square finite.
constexpr double highest_sample = 1e30;

// The least mean curvature of g that is believed.
constexpr double flattest_fit = 1e-3;

/// L' d, for the metric L L'.
Vector to_ball(const linalg::Table& factor, const Vector& step) {
  Vector place = linalg::zeros(step.size());
  for (std::size_t j = 0; j < step.size(); ++j)
    linalg::add_multiple(step(j), factor[j], std::span(place).first(j + 1));
  return place;
}

/// L M L', row by row.
linalg::Table congruent(const linalg::Table& factor, const linalg::Table& matrix) {
  const std::size_t n = factor.columns();
  linalg::Table result(n, n);
  for (std::size_t j = 0; j < n; ++j) {
    const Vector half = linalg::product_of_rows(matrix, n, factor[j].first(j + 1));
    for (std::size_t k = 0; k <= j; ++k) result[j][k] = linalg::dot(factor[k].first(k + 1), half);
  }
  return result;
}

}  // namespace

Sampling::Sampling(const Lattice& lattice, Database& database)
    : lattice_(lattice),
      database_(database),
      metric_(lattice.size(), lattice.size()),
      began_at_(database.evaluations()),
      gained_at_(began_at_),
      gained_to_(database.best().value()) {
  const Incumbent& best = database.best();
  const double radius = std::min(tuning::grid_sampling.first_radius,
                                 tuning::grid_sampling.first_steps * lattice.coarseness(best.x()));
  const Vector axes =
      linalg::times(radius * std::sqrt(static_cast<double>(lattice.size())), lattice.scales(best.x()));
  for (std::size_t j = 0; j < axes.size(); ++j) metric_[j][j] = 1 / (axes(j) * axes(j));
  // The first depth is the rise to the ellipsoid, by the median slope.
  std::vector<double> slopes;
  for (const Sample& sample : database.samples()) {
    const double slope =
        (sample.y(0) - best.value()) / euclidean_length_of(linalg::along(sample.x, -1, best.x()), axes);
    if (slope > 0 && slope < infinity) slopes.push_back(slope);
  }
  std::ranges::sort(slopes);
  if (!slopes.empty()) depth_ = slopes[slopes.size() / 2];
}

bool Sampling::ended() const {
  return exhausted() || static_cast<double>(database_.evaluations() - began_at_) >=
                            tuning::grid_sampling.turn * static_cast<double>(lattice_.size() + 1);
}

bool Sampling::exhausted() const {
  const double patience = tuning::grid_sampling.patience * static_cast<double>(lattice_.size() + 1);
  return !std::isnormal(depth_) || static_cast<double>(database_.evaluations() - gained_at_) >= patience ||
         !linalg::positive_definite(metric_);
}

Sampling::Fit Sampling::fit(const linalg::Table& factor) const {
  const tuning::GridSampling& rule = tuning::grid_sampling;
  const std::size_t n = lattice_.size();
  std::vector<const Sample*> lowest;
  for (const Sample& sample : database_.samples()) lowest.push_back(&sample);
  std::ranges::stable_sort(lowest, {}, [](const Sample* sample) { return sample->y(0); });
  const std::size_t wanted =
      std::min(rule.samples_per_term * n * (n + 3) / 2, tuning::grid_model.most_samples);
  lowest.resize(std::min(lowest.size(), std::max(wanted, 3 * n) + tuning::grid_model.spare_samples));

  linalg::Table places(lowest.size(), n);
  Vector rises = linalg::zeros(lowest.size());  // of g, from 1
  Vector errors = rises;
  for (std::size_t k = 0; k < lowest.size(); ++k) {
    std::ranges::copy(to_ball(factor, linalg::along(lowest[k]->x, -1, database_.best().x())),
                      places[k].begin());
    const double height = std::min(1 + (lowest[k]->y(0) - database_.best().value()) / depth_, highest_sample);
    const double g = height * height;
    rises(k) = g - 1;
    errors(k) = rule.misfit * g * g;
  }
  const KernelRegression regression(
      std::move(places), errors,
      {.linear = rule.linear_variance, .isotropic = rule.isotropic_variance / static_cast<double>(n)});
  const Vector coefficients = regression.coefficients(std::move(rises));
  return {regression.level(coefficients), regression.gradient(coefficients),
          regression.hessian(coefficients)};
}

/// The centre itself comes first.
std::vector<Vector> Sampling::draw(const Vector& centre, const linalg::Table& factor,
                                   support::Random& random) const {
  const tuning::GridSampling& rule = tuning::grid_sampling;
  const std::size_t n = lattice_.size();
  const std::size_t count = std::max(
      {rule.least_points, static_cast<std::size_t>(rule.points_per_variable * static_cast<double>(n)),
       lattice_.problem().line_points});
  std::vector<Vector> points;
  const auto known = [&](const Vector& x) {
    return database_.holds(x) || std::ranges::find(points, x) != points.end();
  };
  for (std::size_t k = 0; k < count; ++k) {
    Vector step = linalg::along(centre, k == 0 ? 0 : rule.spread, random_direction(n, random));
    linalg::solve_transposed(factor, step);
    if (linalg::max_abs(step) == infinity) step.fill(0);
    Vector point = linalg::along(database_.best().x(), 1, step);
    for (std::size_t j = 0; j < n; ++j) point(j) = lattice_.nearest(j, point(j));
    for (int nudge = 0; nudge < most_nudges && known(point); ++nudge) {
      const std::vector<Move> moves = lattice_.single_steps(point);
      point = after(point, moves[random.below(moves.size())]);
    }
    points.push_back(std::move(point));
  }
  return points;
}

Generator<> Sampling::iterate(double slack, support::Random& random) {
  // 1. Fit the quadratic, and find its minimum. The least curvatures are the least sure, and are raised.
  const tuning::GridSampling& rule = tuning::grid_sampling;
  const std::size_t n = lattice_.size();
  linalg::Table factor = metric_;
  linalg::factorise(factor);
  const auto [level, gradient, fitted] = fit(factor);
  double mean = 0;
  for (std::size_t j = 0; j < n; ++j) mean += fitted[j][j] / static_cast<double>(n);
  const double least = rule.least_curvature * (mean > flattest_fit && mean < infinity ? mean : flattest_fit);
  const linalg::Table hessian =
      linalg::map_eigenvalues(fitted, [least](double value) { return std::max(value, least); });
  linalg::Table newton = hessian;
  linalg::factorise(newton);
  Vector step = linalg::times(-1, gradient);
  linalg::solve_factorised(newton, step);
  step = linalg::times(std::min(1.0, rule.longest_step / linalg::norm(step)), step);
  const double fall =
      -level - linalg::dot(step, linalg::along(gradient, 0.5, linalg::product(hessian, step)));

  // 2. Move the ellipsoid half way to the one on which g rises by 1, and sample that.
  const auto towards_level_set = [most = rule.most_curvature](double value) {
    return std::sqrt(std::clamp(value / 2, 1 / most, most));
  };
  linalg::Table metric = congruent(factor, linalg::map_eigenvalues(hessian, towards_level_set));
  const Vector longest = linalg::times(rule.most_radius * std::sqrt(static_cast<double>(n)),
                                       lattice_.scales(database_.best().x()));
  for (std::size_t j = 0; j < n; ++j) metric[j][j] += 1 / (longest(j) * longest(j));
  linalg::solve_transposed(factor, step);
  factor = metric;
  linalg::factorise(factor);
  const Incumbent former = database_.best();
  co_await database_.evaluate(draw(to_ball(factor, step), factor, random));

  // 3. The tip seems deeper if the fit falls far, and is nearer by what the best point has gained.
  metric_ = std::move(metric);
  depth_ *=
      std::clamp(std::sqrt(std::max(0.0, fall) / rule.wanted_fall), rule.least_change, rule.most_change);
  depth_ = std::max(depth_ - (former.value() - database_.best().value()), depth_ / 2);
  const Incumbent& best = database_.best();
  if (lattice_.key(former.x()) != lattice_.key(best.x()) && best.value() < gained_to_ - slack)
    std::tie(gained_at_, gained_to_) = std::pair(database_.evaluations(), best.value());
}

void Sampling::transfer(checkpoint::Archive& archive) {
  archive(depth_, began_at_, gained_at_, gained_to_);
  for (std::size_t j = 0; j < metric_.columns(); ++j) archive(metric_[j]);
}

}  // namespace ldgbm::methods::grid

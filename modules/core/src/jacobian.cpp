#include "ldgbm/core/jacobian.hpp"

#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::methods {
namespace {

// The steps tried for a variable, as multiples of the first, for as long as f fails.
constexpr std::array retry_factors{1.0, -1.0, 0.3, -0.3, 1e-3, -1e-3};

}  // namespace

Vector Jacobian::predict(View y, View step) const {
  Vector change = linalg::zeros(outputs_);
  const double* const start = step.data();
  linalg::dots(rows_.rows(outputs_), {&start, 1}, step.size(), change);
  return linalg::along(y, 1, change);
}

Vector Jacobian::gradient(View multipliers) const {
  Vector sum = linalg::zeros(variables());
  linalg::combine(rows_.rows(outputs_), multipliers, sum);
  return sum;
}

Vector Jacobian::norms(View scales) const {
  Vector lengths = linalg::zeros(outputs_);
  for (std::size_t i = 0; i < outputs_; ++i)
    lengths(i) = linalg::norm(linalg::entrywise_product(rows_[i], scales));
  return lengths;
}

linalg::Table Jacobian::gauss_newton(std::size_t terms) const {
  linalg::Table curvature(variables(), variables());
  linalg::OuterProducts sum(curvature, terms);
  for (std::size_t i = 0; i < terms; ++i) sum.add(1, rows_[i]);
  sum.finish();
  for (std::size_t j = 0; j < variables(); ++j) linalg::add_multiple(1, curvature[j], curvature[j]);
  linalg::mirror(curvature);
  return curvature;
}

Generator<Star> Star::take(const Sample& centre, const Vector& steps, bool both_sides, const Box& box) {
  Star star(centre);
  for (const double factor : retry_factors) {
    std::vector<Move> moves;
    for (std::size_t j = 0; j < steps.size(); ++j) {
      const double from = centre.x(j);
      const double to = box.beside(j, from, factor * steps(j));
      if (!star.arms_[j].empty() || to == from) continue;
      moves.push_back({j, to});
      if (!both_sides || factor != 1) continue;
      const double opposite = from - (to - from);
      const double second = box.clamp(j, opposite) == opposite ? opposite : from + 0.5 * (to - from);
      if (second != from && second != to) moves.push_back({j, second});
    }
    const std::vector<View> outputs = co_await outputs_after(centre.x, moves);
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (!outputs[k].empty())
        star.arms_[moves[k].j].push_back({moves[k].to - centre.x(moves[k].j), outputs[k]});
  }
  co_return star;
}

void Star::write(Jacobian& jacobian) const {
  for (std::size_t i = 0; i < centre_.y.size(); ++i) {
    for (std::size_t j = 0; j < arms_.size(); ++j) {
      const std::vector<Arm>& arms = arms_[j];
      const auto chord = [&](const Arm& arm) { return (arm.y[i] - centre_.y(i)) / arm.step; };
      double slope = arms.empty() ? 0 : chord(arms[0]);
      if (arms.size() == 2)  // that of the parabola through all three
        slope += (chord(arms[1]) - slope) * arms[0].step / (arms[0].step - arms[1].step);
      jacobian[i][j] = slope;
    }
  }
}

std::vector<View> Star::outputs() const {
  std::vector<View> all;
  for (const std::vector<Arm>& arms : arms_)
    for (const Arm& arm : arms) all.push_back(arm.y);
  return all;
}

bool Star::complete() const {
  return std::ranges::none_of(arms_, [](const std::vector<Arm>& arms) { return arms.empty(); });
}

}  // namespace ldgbm::methods

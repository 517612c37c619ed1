#include "planner.hpp"

#include "ldgbm/linalg/piecewise.hpp"
#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::methods::composite {
namespace {

/// Writes a merit of linear outputs as groups of pieces, and a part whose multipliers are known.
class Statement {
 public:
  Statement(const Merit& merit, const Planner& planner, View y)
      : jacobian_(planner.jacobian), facets_(planner.facets), y_(y), multipliers_(linalg::zeros(y.size())) {
    if (!merit.restoring) state_loss(merit.shape);
    const Outputs& shape = merit.shape;
    for (std::size_t i = shape.terms; i < y.size(); ++i) {
      const bool equality = i >= shape.terms + shape.inequalities;
      if (merit.restoring) {
        add(i, 1, merit.margins(i));
        if (equality) add(i, -1);
      } else {
        add(i, merit.weights(i), merit.margins(i));
        add(i, equality ? -merit.weights(i) : 0);
        end_group();
      }
    }
    if (merit.restoring) {
      add(shape.terms, 0);
      end_group();
    }
    problem_.gradient = jacobian_.gradient(multipliers_);
  }

  [[nodiscard]] linalg::Piecewise& problem() { return problem_; }

  [[nodiscard]] Vector multipliers(View shares) const {
    Vector all = multipliers_;
    for (std::size_t r = 0; r < shares.size(); ++r) all(outputs_[r]) += shares[r] * problem_.pieces[r].factor;
    return all;
  }

 private:
  void state_loss(const Outputs& shape) {
    const bool absolute = shape.loss == Loss::sum_of_abs || shape.loss == Loss::max_abs;
    const bool maximum = shape.loss == Loss::max || shape.loss == Loss::max_abs;
    for (std::size_t i = 0; i < shape.terms; ++i) {
      if (absolute || maximum) add(i, 1);
      if (absolute) add(i, -1);
      if (shape.loss == Loss::sum_of_abs) end_group();
      if (absolute || maximum) continue;
      const double multiplier = shape.loss == Loss::sum ? 1 : 2 * y_[i];
      if (faceted(i)) {
        add(i, multiplier);
        end_group();
      } else {
        multipliers_(i) = multiplier;
      }
    }
    if (maximum) end_group();
  }

  [[nodiscard]] bool faceted(std::size_t i) const { return !facets_.empty() && !facets_[i].empty(); }

  void add(std::size_t i, double factor, double margin = 0) {
    if (faceted(i) && factor != 0) {
      for (const Facet& facet : facets_[i])
        problem_.pieces.push_back(
            {facet.slopes, y_[i] + margin - std::copysign(facet.error, factor), factor});
    } else {
      problem_.pieces.push_back({jacobian_[i].data(), y_[i] + margin, factor});
    }
    outputs_.resize(problem_.pieces.size(), i);
  }
  void end_group() { problem_.group_ends.push_back(problem_.pieces.size()); }

  const Jacobian& jacobian_;
  const Facets& facets_;
  View y_;
  Vector multipliers_;
  linalg::Piecewise problem_;
  std::vector<std::size_t> outputs_;  // of each piece
};

/// Output i after a step: the worst of its facets, on the side or the sides that the merit counts.
double predict(const Merit& merit, std::size_t i, double y, const std::vector<Facet>& facets, View step) {
  double highest = -infinity;
  double lowest = infinity;
  for (const Facet& facet : facets) {
    const double moved = y + linalg::dot({facet.slopes, step.size()}, step);
    highest = std::max(highest, moved - facet.error);
    lowest = std::min(lowest, moved + facet.error);
  }
  if (!counts_both_sides(merit.shape, i)) return highest;
  return highest > -lowest ? std::max(highest, 0.0) : std::min(lowest, 0.0);
}

}  // namespace

Plan Planner::plan(const Merit& merit, View y) const {
  Statement statement(merit, *this, y);
  linalg::Piecewise& problem = statement.problem();
  linalg::add_multiple(1, tilt, problem.gradient);
  if (merit.squares()) problem.curvatures.push_back(&gauss_newton);
  if (curvature != nullptr) problem.curvatures.push_back(curvature);
  problem.lower = steps.lower;
  problem.upper = steps.upper;
  problem.diagonal = stiffness;
  const linalg::PiecewiseMinimum minimum = linalg::minimize_piecewise(problem);

  const Vector& d = minimum.step;
  Plan plan{d, jacobian.predict(y, d), statement.multipliers(minimum.shares), linalg::dot(d, tilt),
            minimum.gap};
  for (std::size_t i = 0; i < facets.size(); ++i)
    if (!facets[i].empty()) plan.outputs(i) = predict(merit, i, y[i], facets[i], d);
  if (curvature != nullptr) plan.bend += 0.5 * linalg::dot(d, linalg::product(*curvature, d));
  if (merit.squares())
    for (std::size_t i = 0; i < merit.shape.terms; ++i) plan.multipliers(i) = 2 * plan.outputs(i);
  return plan;
}

Vector Planner::corrected(const Reading& from, const Reading& tried) const {
  Vector y = jacobian.predict(tried.y, linalg::along(from.x, -1, tried.x));
  for (std::size_t i = 0; i < facets.size(); ++i)
    if (!facets[i].empty()) y(i) = from.y(i);
  return y;
}

Box steps_within(const Vector& limits, const Vector& x, const Box& bounds) {
  Box steps{linalg::times(-1, limits), limits};
  for (std::size_t j = 0; j < bounds.lower.size(); ++j) {
    // A step that is cut short at a bound must reach it, whatever the rounding.
    steps.lower(j) = std::max(steps.lower(j), (bounds.lower(j) - x(j)) * (1 + 2 * linalg::epsilon));
    steps.upper(j) = std::min(steps.upper(j), (bounds.upper(j) - x(j)) * (1 + 2 * linalg::epsilon));
  }
  return steps;
}

Vector stiffness_over(double weight, Vector sizes) {
  for (double& size : sizes) size = weight / (size * size);
  return sizes;
}

}  // namespace ldgbm::methods::composite

#include "ldgbm/sqp/subproblem.hpp"

#include "ldgbm/linalg/piecewise.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

/// Writes a merit of linear outputs as groups of pieces, and a part whose multipliers are known.
class Epigraph {
 public:
  Epigraph(const Merit& merit, const Subproblem& subproblem, View y)
      : jacobian_(subproblem.jacobian),
        facets_(subproblem.facets),
        y_(y),
        multipliers_(linalg::zeros(y.size())) {
    if (!merit.restoring) state_loss(merit.shape);
    const Outputs& shape = merit.shape;
    for (std::size_t i = shape.terms; i < y.size(); ++i) {
      const bool equality = i >= shape.terms + shape.inequalities;
      if (merit.restoring) {
        add(i, 1, merit.backoffs(i));
        if (equality) add(i, -1);
      } else {
        add(i, merit.penalties(i), merit.backoffs(i));
        add(i, equality ? -merit.penalties(i) : 0);
        end_group();
      }
    }
    if (merit.restoring) {
      add(shape.terms, 0);
      end_group();
    }
    piecewise_.pattern = jacobian_.pattern();
    piecewise_.gradient = jacobian_.gradient(multipliers_);
  }

  [[nodiscard]] linalg::Piecewise& piecewise() { return piecewise_; }

  [[nodiscard]] Vector multipliers(View shares) const {
    Vector all = multipliers_;
    for (std::size_t r = 0; r < shares.size(); ++r)
      all(piecewise_.pieces[r].row) += shares[r] * piecewise_.pieces[r].factor;
    return all;
  }

  /// The reverse, for outputs without facets.
  void guess_shares(View multipliers) {
    std::vector<double>& guesses = piecewise_.guesses;
    for (std::size_t begin = 0; const std::size_t end : piecewise_.group_ends) {
      const auto group = std::span(piecewise_.pieces).subspan(begin, end - begin);
      begin = end;
      if (group.size() == 2 && group[0].row == group[1].row && group[0].factor != group[1].factor) {
        const double share =
            (multipliers[group[0].row] - group[1].factor) / (group[0].factor - group[1].factor);
        guesses.insert(guesses.end(), {std::clamp(share, 0.0, 1.0), std::clamp(1 - share, 0.0, 1.0)});
        continue;
      }
      for (const linalg::Piece& piece : group)
        guesses.push_back(std::max(piece.factor * multipliers[piece.row], 0.0));
    }
  }

 private:
  void state_loss(const Outputs& shape) {
    const bool absolute = shape.loss == Loss::sum_of_abs || shape.loss == Loss::max_abs;
    const bool maximum = is_maximum(shape.loss);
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

  void add(std::size_t i, double factor, double backoff = 0) {
    if (faceted(i) && factor != 0) {
      for (const Facet& facet : facets_[i])
        piecewise_.pieces.push_back(
            {facet.gradient, y_[i] + backoff - std::copysign(facet.error, factor), factor, i});
    } else {
      piecewise_.pieces.push_back({jacobian_[i].data(), y_[i] + backoff, factor, i});
    }
  }
  void end_group() { piecewise_.group_ends.push_back(piecewise_.pieces.size()); }

  const Jacobian& jacobian_;
  const Facets& facets_;
  View y_;
  Vector multipliers_;
  linalg::Piecewise piecewise_;
};

/// Output i after a step: the worst of its facets, on the side or the sides that the merit counts.
double predict(const Merit& merit, std::size_t i, double y, const std::vector<Facet>& facets, linalg::Row row,
               View step) {
  double highest = -infinity;
  double lowest = infinity;
  for (const Facet& facet : facets) {
    row.values = {facet.gradient, row.size()};
    const double moved = y + row.times(step);
    highest = std::max(highest, moved - facet.error);
    lowest = std::min(lowest, moved + facet.error);
  }
  if (!counts_both_sides(merit.shape, i)) return highest;
  return highest > -lowest ? std::max(highest, 0.0) : std::min(lowest, 0.0);
}

}  // namespace

Solution Subproblem::solve(const Merit& merit, View y) const {
  Epigraph epigraph(merit, *this, y);
  linalg::Piecewise& piecewise = epigraph.piecewise();
  linalg::add_multiple(1, perturbation, piecewise.gradient);
  if (merit.squares()) piecewise.curvatures.push_back(&gauss_newton);
  if (curvature != nullptr) piecewise.curvatures.push_back(curvature);
  piecewise.lower = steps.lower;
  piecewise.upper = steps.upper;
  piecewise.diagonal = proximal;
  if (!last_multipliers.empty()) epigraph.guess_shares(last_multipliers);
  if (roughly > 0) piecewise.accuracy = tuning::subproblem.rough_accuracy;
  piecewise.negligible = tuning::subproblem.rough_accuracy * roughly;
  const linalg::PiecewiseMinimum minimum = linalg::minimize_piecewise(piecewise);

  const Vector& d = minimum.step;
  Solution solution{d, jacobian.predict(y, d), epigraph.multipliers(minimum.shares),
                    linalg::dot(d, perturbation), minimum.gap};
  for (std::size_t i = 0; i < facets.size(); ++i)
    if (!facets[i].empty()) solution.outputs(i) = predict(merit, i, y[i], facets[i], jacobian.row(i), d);
  if (curvature != nullptr) solution.quadratic_term += 0.5 * linalg::dot(d, curvature->times(d));
  if (merit.squares())
    for (std::size_t i = 0; i < merit.shape.terms; ++i) solution.multipliers(i) = 2 * solution.outputs(i);
  return solution;
}

Vector Subproblem::corrected(const Sample& from, const Sample& tried) const {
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

Vector proximal_diagonal(double penalty, Vector scales) {
  for (double& size : scales) size = penalty / (size * size);
  return scales;
}

}  // namespace ldgbm::methods::sqp

#include "relaxation.hpp"

#include "ldgbm/grid/parameters.hpp"
#include "ldgbm/linalg/symmetric.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::grid {
namespace {

using linalg::along;

linalg::Table submatrix(const linalg::Table& matrix, const Slice& part) {
  const std::size_t size = matrix.columns() > 0 ? part.size() : 0;
  linalg::Table entries(size, size);
  for (std::size_t k = 0; k < size; ++k) part.gather(matrix[part.indices()[k]], entries[k]);
  return entries;
}

}  // namespace

Relaxation::Relaxation(const Model& model, sqp::Merit merit, View multipliers, const Box& region,
                       const Vector& scales, double feasibility)
    : model_(model), merit_(std::move(merit)) {
  if (merit_.squares()) gauss_newton_ = model.jacobian().gauss_newton(merit_.shape.terms).dense();
  const Vector norms = model.jacobian().norms(scales);
  const Solve steer = [&](const sqp::Subproblem& subproblem, View y, const Slice& free) {
    return sqp::solve_with_steering(merit_, subproblem, y, norms, free.of(scales), feasibility);
  };
  set_curvature(multipliers);
  root_ = solve(region, model.centre().y, steer);
  if (merit_.shape.size() == 1) return;
  set_curvature(root_.multipliers);
  root_ = solve(region, model.centre().y, steer);
}

/// The Hessian of the Lagrangian, changed so that the subproblem is convex.
void Relaxation::set_curvature(View multipliers) {
  const Vector& lengths = model_.lengths();
  curvature_ = model_.hessian(multipliers);
  linalg::Table whole = curvature_;
  for (std::size_t j = 0; j < lengths.size(); ++j) {
    if (merit_.squares()) linalg::add_multiple(1, gauss_newton_[j], whole[j]);
    linalg::multiply_by(linalg::times(lengths(j), lengths), whole[j]);
  }
  if (linalg::positive_definite(whole)) return;
  curvature_ = linalg::map_eigenvalues(whole, [](double value) { return std::max(value, 0.0); });
  for (std::size_t j = 0; j < lengths.size(); ++j) {
    linalg::divide_by(linalg::times(lengths(j), lengths), curvature_[j]);
    if (merit_.squares()) linalg::add_multiple(-1, gauss_newton_[j], curvature_[j]);
  }
}

Candidate Relaxation::solve(const Box& part) const { return solve(part, model_.centre().y); }

Candidate Relaxation::solve(const Box& part, View y) const {
  return solve(part, y, [this](const sqp::Subproblem& subproblem, View shifted, const Slice&) {
    return subproblem.solve(merit_, shifted);
  });
}

// The subproblem is stated in the free variables alone, from the point of the part that is nearest the
// centre.
Candidate Relaxation::solve(const Box& part, View y, const Solve& solve) const {
  const Vector& centre = model_.centre().x;
  const Vector origin = part.along(centre, 0, centre);
  const Vector offset = along(origin, -1, centre);
  const Vector slope = linalg::product(curvature_, offset);
  Candidate found{origin, model_.jacobian().predict(y, offset), linalg::zeros(y.size())};
  found.quadratic_term = 0.5 * linalg::dot(offset, slope);

  if (const Slice free(part); free.size() > 0) {
    Jacobian jacobian(y.size(), free.size());
    for (std::size_t i = 0; i < y.size(); ++i) free.gather(model_.jacobian()[i], jacobian[i]);
    const linalg::Curvature gauss_newton(submatrix(gauss_newton_, free));
    const linalg::Curvature curvature(submatrix(curvature_, free));
    const Box bounds = free.of(part);
    const Vector from = free.of(origin);
    const sqp::Subproblem subproblem{jacobian, gauss_newton, &curvature, free.of(slope),
                                     sqp::steps_within(linalg::filled(free.size(), infinity), from, bounds)};
    sqp::Solution solution = solve(subproblem, found.outputs, free);
    if (linalg::max_abs(solution.step) == infinity) return found;
    found = {free.within(origin, bounds.along(from, 1, solution.step)), std::move(solution.outputs),
             std::move(solution.multipliers), infinity, found.quadratic_term + solution.quadratic_term};
  }
  const double value = merit_(found.outputs) + found.quadratic_term;
  if (std::isfinite(value)) found.value = value;
  return found;
}

Candidate Relaxation::corrected(const Box& part, Candidate solution) const {
  const bool movable = part.lower != part.upper && merit_.shape.size() > 1;
  if (!movable) {
    linalg::add_multiple(1, model_.bend(solution.x), solution.outputs);
    solution.value = merit_(solution.outputs);
    solution.quadratic_term = 0;
  }
  for (int k = 0; movable && k < tuning::branching.corrections; ++k) {
    Candidate next = solve(part, along(model_.centre().y, 1, model_.bend(solution.x)));
    next.value -= solution.quadratic_term;  // which the bend holds already
    solution = std::move(next);
  }
  if (!std::isfinite(solution.value)) solution.value = infinity;
  return solution;
}

Vector Relaxation::coupling_to(std::size_t j) const {
  const Jacobian& jacobian = model_.jacobian();
  const Vector norms = jacobian.norms(model_.lengths());
  Vector products = linalg::zeros(jacobian.variables());
  Vector squares = products;
  for (std::size_t i = 0; i < norms.size() && norms.size() > 1; ++i) {
    const Vector row = linalg::times(norms(i) > 0 ? 1 / norms(i) : 0, jacobian[i]);
    linalg::add_multiple(row(j), row, products);
    linalg::add_multiple(1, linalg::entrywise_product(row, row), squares);
  }
  const auto cosine = [](double product, double a, double b) {
    const double share = std::abs(product) / std::sqrt(a * b);
    return share <= 2 && !std::isnan(share) ? share : 0;
  };
  for (std::size_t k = 0; k < products.size(); ++k)
    products(k) = cosine(products(k), squares(j), squares(k)) +
                  (merit_.squares() ? 0 : cosine(curvature_[j][k], curvature_[j][j], curvature_[k][k]));
  return products;
}

}  // namespace ldgbm::methods::grid

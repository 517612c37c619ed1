#include "newton_system.hpp"

#include <numeric>

namespace ldgbm::linalg {
namespace {

// That of a piece, beside the diagonal.
constexpr double negligible_stiffness = 1e-3;

double total_of(const Contest::Group& group, View stiffness) {
  const View own = stiffness.subspan(group.begin, group.end - group.begin);
  return std::accumulate(own.begin(), own.end(), 0.0);
}

}  // namespace

NewtonSystem::NewtonSystem(const Piecewise& problem, const Contest& contest)
    : problem_(problem), contest_(contest), matrix_(problem.pattern, problem.gradient.size()) {
  if (problem.pattern.sparse())
    factor_.emplace(problem.pattern.elimination());
  else
    gathered_.emplace(matrix_.dense(), contest.rows());
}

void NewtonSystem::factorise(View stiffness) {
  left_out_ = 0;
  downdate_.reset();
  begin_with_curvatures(stiffness);
  compliances_ = zeros(thrifty_ ? problem_.gradient.size() : 0);
  for (std::size_t j = 0; j < compliances_.size(); ++j) compliances_(j) = 1 / matrix_.diagonal(j);
  for (const Contest::Group& group : contest_.groups) add_group(group, stiffness);
  if (!factor_) {
    gathered_->finish();
    return linalg::factorise(matrix_.dense());
  }
  if (!factor_->factorise(matrix_.entries()))
    left_out_ += problem_.pattern.elimination().affordable ? 1 : problem_.gradient.size();
  if (!downdate_) return;
  auto& [u, total, solved, pivot] = *downdate_;
  solved = u;
  factor_->solve(solved);
  pivot = std::max(total - dot(u, solved), epsilon * total);
}

void NewtonSystem::solve(std::span<double> right_side) const {
  if (!factor_) return solve_factorised(matrix_.dense(), right_side);
  factor_->solve(right_side);
  if (downdate_)  // by the formula of Sherman and Morrison
    add_multiple(dot(downdate_->u, right_side) / downdate_->pivot, downdate_->solved, right_side);
}

void NewtonSystem::begin_with_curvatures(View stiffness) {
  const std::size_t n = problem_.gradient.size();
  matrix_.set_to_zero();
  for (const Curvature* curvature : problem_.curvatures) {
    matrix_.add_entries(*curvature);
    left_out_ += curvature->outer_products();
  }
  const View of_bounds = stiffness.subspan(contest_.pieces.size());
  for (std::size_t j = 0; j < n; ++j)
    matrix_.add_to_diagonal(
        j, of_bounds[j] + of_bounds[n + j] + (problem_.diagonal.size() > 0 ? problem_.diagonal(j) : 0));
}

/// Adds the outer product of `factor` times a vector with the places of piece r.
void NewtonSystem::add(std::size_t r, double factor, View values) {
  const std::size_t row = contest_.pieces[r].row;
  if (thrifty_ &&
      factor * factor * dot(entrywise_product(values, values), compliances_) < negligible_stiffness)
    return;
  if (!factor_) return gathered_->add(factor, values);
  if (problem_.pattern.is_dense(row))
    ++left_out_;
  else
    matrix_.add_outer_product(row, factor * factor, values);
}

void NewtonSystem::add_group(const Contest::Group& group, View stiffness) {
  const std::size_t first = group.begin;
  const std::span<const Piece> pieces = std::span(contest_.pieces).subspan(first, group.end - first);
  if (pieces.size() == 2 && contest_.parallel_to_next(first)) {  // so are the two products
    const double in_series = 1 / (1 / stiffness[first] + 1 / stiffness[first + 1]);
    return add(first, std::sqrt(in_series) * (pieces[0].factor - pieces[1].factor),
               contest_.slopes_of(first).values);
  }
  const bool one_row =
      std::ranges::all_of(pieces, [&](const Piece& piece) { return piece.row == pieces[0].row; });
  one_row || !factor_ ? add_spread(group, stiffness) : add_across_rows(group, stiffness);
}

void NewtonSystem::add_spread(const Contest::Group& group, View stiffness) {
  const std::vector<Piece>& pieces = contest_.pieces;
  const double total = total_of(group, stiffness);
  const std::size_t size = contest_.slopes_of(group.begin).size();
  mean_.assign(size, 0);
  deviation_.resize(size);
  for (std::size_t r = group.begin; r < group.end; ++r) {
    const double weight = stiffness[r] / total * pieces[r].factor;
    for (std::size_t k = 0; k < size; ++k) mean_[k] += weight * pieces[r].slopes[k];
  }
  // Opposite pieces with the stiffnesses a and b need one product, (a + b) v v' with v = g - (a - b) / (a +
  // b) mean, and leave 4 a b / (a + b) of that of the mean.
  double of_mean = 0;
  for (std::size_t r = group.begin; r < group.end; ++r) {
    const Piece& piece = pieces[r];
    const double a = stiffness[r];
    const bool paired =
        r + 1 < group.end && contest_.parallel_to_next(r) && pieces[r + 1].factor == -piece.factor;
    const double b = paired ? stiffness[++r] : 0;
    const double imbalance = (b - a) / (a + b);
    for (std::size_t k = 0; k < size; ++k)
      deviation_[k] = imbalance * mean_[k] + piece.factor * piece.slopes[k];
    add(r, std::sqrt(a + b), deviation_);
    of_mean += 4 * b * (a / (a + b));
  }
  if (of_mean > 0) add(group.begin, std::sqrt(of_mean), mean_);
}

// The mean is dense, so the sum is taken as that of w g g' less u u' / total, where u is the sum of w g.
void NewtonSystem::add_across_rows(const Contest::Group& group, View stiffness) {
  ++left_out_;  // since the two parts may nearly cancel
  downdate_ = {zeros(problem_.gradient.size()), total_of(group, stiffness)};
  for (std::size_t r = group.begin; r < group.end; ++r) {
    const Piece& piece = contest_.pieces[r];
    add(r, std::sqrt(stiffness[r]) * piece.factor, contest_.slopes_of(r).values);
    if (!problem_.pattern.is_dense(piece.row))
      contest_.slopes_of(r).add_to(downdate_->u, stiffness[r] * piece.factor);
  }
}

}  // namespace ldgbm::linalg

// Finite differences of several outputs.
#include "ldgbm/core/derivatives.hpp"
#include "ldgbm/core/sparse_moves.hpp"

namespace ldgbm::methods {
namespace {

// The steps tried for a variable, as multiples of the first, for as long as evaluations fail.
constexpr std::array retry_factors{1.0, -1.0, 0.3, -0.3, 1e-3, -1e-3};

/// The moves along the axes that have no difference yet.
std::vector<Move> missing_moves(const Stencil& stencil, const JacobianEstimate& estimate, double factor) {
  std::vector<Move> moves;
  for (std::size_t j = 0; j < stencil.base.size(); ++j) {
    const double from = stencil.base(j);
    const double to =
        factor == 1 ? stencil.corner(j) : stencil.box.beside(j, from, factor * (stencil.corner(j) - from));
    if (!estimate.arms[j][0].y.empty() || to == from) continue;
    moves.push_back({j, to});
    if (stencil.scheme != Scheme::central || factor != 1) continue;
    // At a bound both points lie on one side, which is of second order too.
    const double opposite = from - (to - from);
    const double second = stencil.box.clamp(j, opposite) == opposite ? opposite : from + 0.5 * (to - from);
    if (second != from && second != to) moves.push_back({j, second});
  }
  return moves;
}

}  // namespace

Generator<JacobianEstimate> differentiate(const Stencil& stencil, const Vector& y) {
  JacobianEstimate estimate{y, std::vector<std::array<JacobianEstimate::Arm, 2>>(stencil.base.size())};
  for (const double factor : retry_factors) {
    const std::vector<Move> moves = missing_moves(stencil, estimate, factor);
    const std::vector<View> outputs = co_await outputs_after(stencil.base, moves, stencil.pattern);
    for (std::size_t k = 0; k < moves.size(); ++k) {
      auto& [first, second] = estimate.arms[moves[k].j];
      JacobianEstimate::Arm& vacant = first.y.empty() ? first : second;
      vacant = {moves[k].to - stencil.base(moves[k].j), outputs[k]};
    }
    if (!stencil.retry) break;
  }
  if (stencil.check_point != nullptr) estimate.check = co_await sample_at(*stencil.check_point);
  co_return estimate;
}

double JacobianEstimate::derivative(std::size_t i, std::size_t j) const {
  const auto quotient = [&](const Arm& arm) { return (arm.y[i] - at_base[i]) / arm.step; };
  const auto& [first, second] = arms[j];
  const double slope = first.y.empty() ? 0 : quotient(first);
  if (second.y.empty()) return slope;
  return slope +
         (quotient(second) - slope) * first.step / (first.step - second.step);  // that of the parabola
}

void JacobianEstimate::write(Jacobian& jacobian) const {
  for (std::size_t i = 0; i < at_base.size(); ++i) {
    if (jacobian.pattern().sparse() && jacobian.pattern().is_dense(i)) continue;
    const linalg::Row row = jacobian.row(i);
    const std::span<double> entries = jacobian[i];
    for (std::size_t k = 0; k < row.size(); ++k) entries[k] = derivative(i, row.column(k));
  }
}

bool JacobianEstimate::complete() const {
  return std::ranges::none_of(arms, [](const auto& pair) { return pair[0].y.empty(); });
}

}  // namespace ldgbm::methods

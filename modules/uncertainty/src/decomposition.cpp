#include "decomposition.hpp"

#include <Eigen/QR>

#include "ldgbm/uncertainty/parameters.hpp"

namespace ldgbm::uncertainty {
namespace {

/// A P = Q R, with Q left as reflections.
class PivotedQr {
 public:
  /// There is at least one column, and one row.
  explicit PivotedQr(const Columns& columns) : matrix_(matrix_of(columns)), factors_(matrix_) {}

  [[nodiscard]] std::size_t diagonal() const { return static_cast<std::size_t>(matrix_.diagonalSize()); }
  [[nodiscard]] double r(std::size_t i, std::size_t k) const { return matrix_(index(i), index(k)); }
  /// The column of A that is column k of A P.
  [[nodiscard]] std::size_t pivot(std::size_t k) const {
    return static_cast<std::size_t>(factors_.colsPermutation().indices()(index(k)));
  }

  /// Column k of the square Q.
  [[nodiscard]] Vector q(std::size_t k) const {
    Vector column = linalg::zeros(static_cast<std::size_t>(matrix_.rows()));
    column(k) = 1;
    for (std::size_t l = diagonal(); l-- > 0;) {
      const std::span<double> tail = std::span(column).subspan(l + 1);
      const linalg::View reflector(matrix_.col(index(l)).data() + l + 1, tail.size());
      const double share = factors_.hCoeffs()(index(l)) * (column(l) + linalg::dot(reflector, tail));
      column(l) -= share;
      linalg::add_multiple(-share, reflector, tail);
    }
    return column;
  }

 private:
  static Eigen::Index index(std::size_t i) { return static_cast<Eigen::Index>(i); }
  static Eigen::MatrixXd matrix_of(const Columns& columns) {
    Eigen::MatrixXd matrix(index(columns.front().size()), index(columns.size()));
    for (std::size_t k = 0; k < columns.size(); ++k)
      std::ranges::copy(columns[k], matrix.col(index(k)).data());
    return matrix;
  }

  Eigen::MatrixXd matrix_;
  Eigen::ColPivHouseholderQR<Eigen::Ref<Eigen::MatrixXd>> factors_;  // in place
};

/// An orthonormal basis of the changes that keep the constraints.
Columns tangents_of(Columns normals, std::size_t n) {
  for (Vector& normal : normals)
    if (const double length = linalg::norm(normal); length > 0) normal = linalg::times(1 / length, normal);
  const PivotedQr factors(normals);
  std::size_t rank = 0;
  while (rank < factors.diagonal() && std::abs(factors.r(rank, rank)) > constraint_threshold) ++rank;
  Columns tangents;
  for (std::size_t k = rank; k < n; ++k) tangents.push_back(factors.q(k));
  return tangents;
}

Vector norms_of(const Columns& columns) {
  Vector norms = linalg::zeros(columns.size());
  for (std::size_t j = 0; j < columns.size(); ++j) norms(j) = linalg::norm(columns[j]);
  return norms;
}

/// Of that mixture of the columns. Noise adds up at random, and truncation may not.
double error_of(const Vector& mixture, const Vector& truncation_norms) {
  double smooth = 0;
  for (std::size_t j = 0; j < truncation_norms.size(); ++j)
    smooth += std::abs(mixture(j)) * truncation_norms(j);
  return std::sqrt(linalg::dot(mixture, mixture) + smooth * smooth);
}

/// Each column in turn is freed of the span of those before it, and counts towards the rank if what is left
/// is well above its error. Only an error outside that span can feign a rank. `factors` are those of the
/// Jacobian times the `tangents`, or without any of the Jacobian itself.
void reveal_rank(const PivotedQr& factors, const Columns& tangents, const Columns& jacobian,
                 Columns truncation, Decomposition& found) {
  const std::size_t n = jacobian.size();
  for (std::size_t k = 0; k < (tangents.empty() ? n : tangents.size()); ++k) {
    Vector mixture = tangents.empty() ? linalg::zeros(n) : tangents[factors.pivot(k)];
    if (tangents.empty()) mixture(factors.pivot(k)) = 1;
    for (std::size_t l = 0; l < found.moves.size(); ++l)
      linalg::add_multiple(-factors.r(l, k), found.moves[l], mixture);
    const bool counts = found.null_directions.empty() && k < factors.diagonal() &&
                        std::abs(factors.r(k, k)) > rank_threshold * error_of(mixture, norms_of(truncation));
    if (!counts) {
      found.null_directions.push_back(std::move(mixture));
      continue;
    }
    found.moves.push_back(linalg::times(1 / factors.r(k, k), mixture));
    const Vector& column =
        found.basis.emplace_back(combination(jacobian, found.moves.back(), jacobian.front().size()));
    for (Vector& error : truncation) linalg::add_multiple(-linalg::dot(column, error), column, error);
  }
}

Vector squared_row_norms(const Columns& columns, std::size_t n) {
  Vector sums = linalg::zeros(n);
  for (const Vector& column : columns)
    linalg::add_multiple(1, linalg::entrywise_product(column, column), sums);
  return sums;
}

Vector row_norms(const Columns& columns, std::size_t n) {
  Vector norms = squared_row_norms(columns, n);
  for (double& entry : norms) entry = std::sqrt(entry);
  return norms;
}

void drop_unclear_parts(Decomposition& found, const Vector& truncation_norms, bool constrained) {
  const Vector gains = found.gains();
  for (Vector& direction : found.null_directions) {
    const double error = error_of(direction, truncation_norms);
    const double least = constrained ? constraint_threshold * linalg::norm(direction) : 0;
    const double largest = linalg::max_abs(direction);
    for (std::size_t j = 0; j < direction.size(); ++j)
      if (const double part = std::abs(direction(j));
          part <= std::max(error * gains(j), least) && part < largest)
        direction(j) = 0;
  }
}

}  // namespace

Vector combination(const Columns& columns, linalg::View weights, std::size_t length) {
  Vector sum = linalg::zeros(length);
  for (std::size_t k = 0; k < columns.size(); ++k)
    if (weights[k] != 0) linalg::add_multiple(weights[k], columns[k], sum);
  return sum;
}

Vector Decomposition::gains() const { return row_norms(moves, held.size()); }

Vector Decomposition::leverages(std::size_t rows) const { return squared_row_norms(basis, rows); }

Vector Decomposition::coordinates(linalg::View v) const {
  Vector shares = linalg::zeros(basis.size());
  for (std::size_t k = 0; k < basis.size(); ++k) shares(k) = linalg::dot(basis[k], v);
  return shares;
}

Vector Decomposition::remainder(linalg::View v) const {
  return linalg::along(v, -1, combination(basis, coordinates(v), v.size()));
}

Decomposition decompose(const Columns& jacobian, Columns truncation, const Columns& normals) {
  const std::size_t n = jacobian.size();
  Decomposition found{.basis = {}, .moves = {}, .null_directions = {}, .held = std::vector<bool>(n)};
  const Columns tangents = normals.empty() ? Columns() : tangents_of(normals, n);
  const Vector freedom = row_norms(tangents, n);
  for (std::size_t j = 0; j < n; ++j) found.held[j] = !normals.empty() && freedom(j) <= constraint_threshold;
  if (std::ranges::count(found.held, false) == 0) return found;

  Columns reduced;
  for (const Vector& tangent : tangents)
    reduced.push_back(combination(jacobian, tangent, jacobian.front().size()));
  const Vector truncation_norms = norms_of(truncation);
  reveal_rank(PivotedQr(normals.empty() ? jacobian : reduced), tangents, jacobian, std::move(truncation),
              found);
  drop_unclear_parts(found, truncation_norms, !normals.empty());
  return found;
}

}  // namespace ldgbm::uncertainty

#include "contest.hpp"

namespace ldgbm::linalg {
namespace {

bool same_slopes(const Piece& a, const Piece& b) { return a.slopes == b.slopes && a.row == b.row; }

Row row_in(const Piecewise& problem, const Piece& piece) {
  const Pattern& pattern = problem.pattern;
  return pattern.row(piece.row, {piece.slopes, pattern.size_of(piece.row, problem.gradient.size())});
}

}  // namespace

Contest::Contest(const Piecewise& problem) : gradient(problem.gradient), shares(problem.pieces.size()) {
  std::size_t begin = 0;
  for (const std::size_t end : problem.group_ends) add_group(problem, std::exchange(begin, end), end);
  for (std::size_t r = 0; r < pieces.size(); ++r) {
    if (r == 0 || !same_slopes(pieces[r], pieces[r - 1])) rows_.push_back(row_in(problem, pieces[r]));
    row_of_.push_back(rows_.size() - 1);
  }
  if (problem.pattern.sparse())
    pack();
  else
    for (const Row& row : rows_) dense_rows_.push_back(row.values.data());
}

void Contest::pack() {
  for (const Row& row : rows_) packed_.insert(packed_.end(), row.values.begin(), row.values.end());
  const double* next = packed_.data();
  for (Row& row : rows_) row.values = {std::exchange(next, next + row.size()), row.size()};
  for (std::size_t r = 0; r < pieces.size(); ++r) pieces[r].slopes = slopes_of(r).values.data();
}

void Contest::add_group(const Piecewise& problem, std::size_t begin, std::size_t end) {
  std::vector<double> highest;
  highest.reserve(end - begin);
  double floor = -infinity;
  double rise = 0;
  double fall = 0;
  for (std::size_t r = begin; r < end; ++r) {
    const Piece& piece = problem.pieces[r];
    if (r == begin || !same_slopes(piece, problem.pieces[r - 1])) {
      const Row row = row_in(problem, piece);
      rise = fall = 0;
      for (std::size_t k = 0; k < row.size(); ++k) {
        const double down = row.values[k] * problem.lower(row.column(k));
        const double up = row.values[k] * problem.upper(row.column(k));
        rise += std::max(down, up);
        fall += std::min(down, up);
      }
    }
    const double risen = piece.factor * (piece.offset + rise);
    const double fallen = piece.factor * (piece.offset + fall);
    highest.push_back(std::max(risen, fallen));
    floor = std::max(floor, std::min(risen, fallen));
  }
  const std::size_t first = pieces.size();
  double range = 0;
  for (std::size_t r = begin; r < end; ++r) {
    if (highest[r - begin] < floor) continue;
    pieces.push_back(problem.pieces[r]);
    origins.push_back(r);
    range = std::max(range, highest[r - begin] - floor);
  }
  if (pieces.size() > first + 1 && range > 0) return groups.push_back({first, pieces.size(), range});
  if (pieces.size() == first) return;  // the numbers overflowed
  row_in(problem, pieces[first]).add_to(gradient, pieces[first].factor);
  shares[origins[first]] = 1;
  pieces.resize(first);
  origins.resize(first);
}

Vector Contest::changes(const Vector& d) const {
  std::vector<double> products(rows_.size());
  const double* const start = d.data();
  dots(dense_rows_, {&start, 1}, d.size(), products);
  for (std::size_t k = dense_rows_.size(); k < rows_.size(); ++k) products[k] = rows_[k].times(d);
  Vector result(Vector::shape_type{pieces.size()});
  for (std::size_t r = 0; r < pieces.size(); ++r) result(r) = pieces[r].factor * products[row_of_[r]];
  return result;
}

Vector Contest::slope(View weights) const {
  std::vector<double> of_rows(rows_.size());
  for (std::size_t r = 0; r < pieces.size(); ++r) of_rows[row_of_[r]] += weights[r] * pieces[r].factor;
  Vector sum = zeros(gradient.size());
  combine(dense_rows_, of_rows, sum);
  for (std::size_t k = dense_rows_.size(); k < rows_.size(); ++k) rows_[k].add_to(sum, of_rows[k]);
  return sum;
}

}  // namespace ldgbm::linalg

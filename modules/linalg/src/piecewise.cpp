// Mehrotra's predictor-corrector interior point method (1992). Each group has a level t above its pieces,
// each piece a slack s = t - value and a share w, and each bound a slack and a price. Newton's method drives
// every product w s to 0. The levels, slacks and shares are eliminated, which leaves one n by n system for a
// step.
#include "ldgbm/linalg/piecewise.hpp"

#include <cmath>

#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::linalg {
namespace {

constexpr int max_newton_steps = 100;
// Rounding has taken over when the gap has not halved in this many.
constexpr int max_vain_steps = 8;

// The gap that is good enough, as a share of the fall from d = 0, and of the largest change within the box.
constexpr double share_of_fall = 1e-9;
constexpr double share_of_range = 1e-19;

// How far a step goes towards making a slack or a share 0.
constexpr double to_boundary = 0.995;

// A variable this near a bound, as a share of its width, is on it.
constexpr double on_bound = 1e-8;

/// The pieces that can be the highest of their group somewhere in the box, where there are several.
struct Contest {
  explicit Contest(const Piecewise& problem) : gradient(problem.gradient), shares(problem.pieces.size()) {
    std::size_t begin = 0;
    for (const std::size_t end : problem.group_ends) add_group(problem, std::exchange(begin, end), end);
  }

  void add_group(const Piecewise& problem, std::size_t begin, std::size_t end) {
    std::vector<double> highest;
    double floor = -infinity;
    double rise = 0;
    double fall = 0;
    for (std::size_t r = begin; r < end; ++r) {
      const auto& [slopes, offset, factor] = problem.pieces[r];
      if (r == begin || slopes != problem.pieces[r - 1].slopes) {
        rise = fall = 0;
        for (std::size_t j = 0; j < gradient.size(); ++j) {
          rise += std::max(slopes[j] * problem.lower(j), slopes[j] * problem.upper(j));
          fall += std::min(slopes[j] * problem.lower(j), slopes[j] * problem.upper(j));
        }
      }
      highest.push_back(std::max(factor * (offset + rise), factor * (offset + fall)));
      floor = std::max(floor, std::min(factor * (offset + rise), factor * (offset + fall)));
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
    add_multiple(pieces[first].factor, {pieces[first].slopes, gradient.size()}, gradient);
    shares[origins[first]] = 1;
    pieces.resize(first);
    origins.resize(first);
  }

  struct Group {
    std::size_t begin;
    std::size_t end;
    double range;  ///< of its highest piece over the box, at most
  };

  Vector gradient;             ///< with the pieces that have no rival
  std::vector<double> shares;  ///< of all of the problem's pieces: 1 for those
  std::vector<Piece> pieces;
  std::vector<std::size_t> origins;
  std::vector<Group> groups;
};

/// A point of the method, or a change of one. Slacks and shares list the pieces, the lower bounds and the
/// upper.
struct Iterate {
  Vector d;
  Vector slacks;
  Vector shares;
};

class InteriorPoint {
 public:
  InteriorPoint(const Piecewise& problem, const Contest& contest)
      : problem_(problem),
        contest_(contest),
        n_(problem.gradient.size()),
        count_(contest.pieces.size()),
        system_(n_, n_),
        at_{times(0.5, along(problem.lower, 1, problem.upper)), zeros(count_ + 2 * n_),
            zeros(count_ + 2 * n_)} {
    for (const Piece& piece : contest.pieces) {
      if (rows_.empty() || rows_.back() != piece.slopes) rows_.push_back(piece.slopes);
      row_of_.push_back(rows_.size() - 1);
    }
    start_at_centre();
  }

  /// The iterate with the least gap, and that gap.
  std::pair<Iterate, double> solve() {
    std::pair<Iterate, double> best{at_, infinity};
    const double at_zero = highest_pieces(zeros(n_));
    double halved_to = infinity;
    for (int step = 0, vain = 0; step < max_newton_steps && vain < max_vain_steps; ++step) {
      const Vector bend = curvature_times(at_.d);
      const Vector residual = along(slope_of_pieces(at_.shares), 1, along(contest_.gradient, 1, bend));
      const double gap = duality_gap(residual);
      vain = gap < 0.5 * halved_to ? 0 : vain + 1;
      if (vain == 0) halved_to = gap;
      if (gap < best.second) best = {at_, gap};
      const double fall = at_zero - highest_pieces(at_.d) - dot(at_.d, along(contest_.gradient, 0.5, bend));
      if (!(gap > std::max(share_of_fall * fall, share_of_range * range_))) break;
      newton_step(residual);
    }
    return best;
  }

 private:
  [[nodiscard]] std::size_t lower(std::size_t j) const { return count_ + j; }
  [[nodiscard]] std::size_t upper(std::size_t j) const { return count_ + n_ + j; }
  [[nodiscard]] double width(std::size_t j) const { return problem_.upper(j) - problem_.lower(j); }

  /// With prices that leave no residual.
  void start_at_centre() {
    const Vector changes = changes_of_pieces(at_.d);
    for (const auto& [begin, end, range] : contest_.groups) {
      double level = -infinity;
      for (std::size_t r = begin; r < end; ++r) level = std::max(level, value(r, changes));
      for (std::size_t r = begin; r < end; ++r) {
        at_.slacks(r) = level - value(r, changes) + range;
        at_.shares(r) = 1 / static_cast<double>(end - begin);
      }
      range_ += range;
    }
    const Vector slope =
        along(slope_of_pieces(at_.shares), 1, along(contest_.gradient, 1, curvature_times(at_.d)));
    for (std::size_t j = 0; j < n_; ++j) range_ += std::abs(slope(j)) * width(j);
    const double typical = std::max(range_ / static_cast<double>(count_ + n_), 1e-300);
    for (std::size_t j = 0; j < n_; ++j) {
      at_.slacks(lower(j)) = at_.slacks(upper(j)) = 0.5 * width(j);
      at_.shares(lower(j)) = typical / width(j) + std::max(slope(j), 0.0);
      at_.shares(upper(j)) = typical / width(j) + std::max(-slope(j), 0.0);
    }
  }

  [[nodiscard]] double value(std::size_t r, const Vector& changes) const {
    return contest_.pieces[r].factor * contest_.pieces[r].offset + changes(r);
  }

  [[nodiscard]] double highest_pieces(const Vector& d) const {
    const Vector changes = changes_of_pieces(d);
    double sum = 0;
    for (const auto& [begin, end, range] : contest_.groups) {
      double level = -infinity;
      for (std::size_t r = begin; r < end; ++r) level = std::max(level, value(r, changes));
      sum += level;
    }
    return sum;
  }

  [[nodiscard]] Vector changes_of_pieces(const Vector& d) const {
    std::vector<double> products(rows_.size());
    const double* const start = d.data();
    dots(rows_, {&start, 1}, n_, products);
    Vector changes = zeros(count_);
    for (std::size_t r = 0; r < count_; ++r) changes(r) = contest_.pieces[r].factor * products[row_of_[r]];
    return changes;
  }

  /// The sum of the gradients of the pieces and the normals of the bounds, with these weights.
  [[nodiscard]] Vector slope_of_pieces(const Vector& weights) const {
    std::vector<double> of_rows(rows_.size());
    for (std::size_t r = 0; r < count_; ++r) of_rows[row_of_[r]] += weights(r) * contest_.pieces[r].factor;
    Vector sum = zeros(n_);
    combine(rows_, of_rows, sum);
    for (std::size_t j = 0; j < n_; ++j) sum(j) += weights(upper(j)) - weights(lower(j));
    return sum;
  }

  [[nodiscard]] Vector curvature_times(const Vector& d) const {
    Vector sum = problem_.diagonal.size() > 0 ? entrywise_product(problem_.diagonal, d) : zeros(n_);
    for (const Table* curvature : problem_.curvatures) add_multiple(1, product(*curvature, d), sum);
    return sum;
  }

  [[nodiscard]] double duality_gap(const Vector& residual) const {
    double gap = dot(at_.slacks, at_.shares);
    for (std::size_t j = 0; j < n_; ++j) gap += std::abs(residual(j)) * width(j);
    return gap;
  }

  void newton_step(const Vector& residual) {
    stiffness_ = at_.shares;
    for (std::size_t r = 0; r < stiffness_.size(); ++r) stiffness_(r) /= at_.slacks(r);
    assemble();
    factorise(system_);

    Vector wanted = times(-1, entrywise_product(at_.slacks, at_.shares));  // changes of the products
    const Iterate predictor = direction(residual, wanted);
    const double reach = std::min(1.0, longest_step(predictor));
    const double now = dot(at_.slacks, at_.shares);
    const double left =
        dot(along(at_.slacks, reach, predictor.slacks), along(at_.shares, reach, predictor.shares)) / now;
    const double centre = left * left * left * now / static_cast<double>(wanted.size());
    for (std::size_t r = 0; r < wanted.size(); ++r)
      wanted(r) += centre - reach * predictor.slacks(r) * predictor.shares(r);
    const Iterate corrector = direction(residual, wanted);
    const double length = std::min(1.0, to_boundary * longest_step(corrector));
    add_multiple(length, corrector.d, at_.d);
    add_multiple(length, corrector.slacks, at_.slacks);
    add_multiple(length, corrector.shares, at_.shares);
  }

  /// H, the stiffness w / s of the bounds, and that of each piece times the outer product of its gradient
  /// less the mean of its group's.
  void assemble() {
    for (std::size_t j = 0; j < n_; ++j) {
      const std::span<double> row = system_[j].first(j + 1);
      std::ranges::fill(row, 0);
      for (const Table* curvature : problem_.curvatures) add_multiple(1, (*curvature)[j], row);
      row[j] += stiffness_(lower(j)) + stiffness_(upper(j)) +
                (problem_.diagonal.size() > 0 ? problem_.diagonal(j) : 0);
    }
    OuterProducts sum(system_, rows_.size());
    for (const auto& [begin, end, range] : contest_.groups) {
      const Piece& first = contest_.pieces[begin];
      if (end - begin == 2 && row_of_[begin] == row_of_[begin + 1]) {  // the two products are parallel
        const double in_series = 1 / (1 / stiffness_(begin) + 1 / stiffness_(begin + 1));
        sum.add(std::sqrt(in_series) * (first.factor - contest_.pieces[begin + 1].factor),
                {first.slopes, n_});
        continue;
      }
      add_spread(begin, end, sum);
    }
    sum.finish();
  }

  void add_spread(std::size_t begin, std::size_t end, OuterProducts& sum) const {
    const std::vector<Piece>& pieces = contest_.pieces;
    const double total = total_stiffness(begin, end);
    Vector mean = zeros(n_);
    for (std::size_t r = begin; r < end; ++r)
      add_multiple(stiffness_(r) / total * pieces[r].factor, {pieces[r].slopes, n_}, mean);
    // Opposite pieces with the stiffnesses a and b need one product, (a + b) v v' with v = g - (a - b) / (a +
    // b) mean, and leave 4 a b / (a + b) of that of the mean.
    double of_mean = 0;
    for (std::size_t r = begin; r < end; ++r) {
      const Piece& piece = pieces[r];
      const double a = stiffness_(r);
      const bool paired =
          r + 1 < end && row_of_[r] == row_of_[r + 1] && pieces[r + 1].factor == -piece.factor;
      const double b = paired ? stiffness_(++r) : 0;
      sum.add(std::sqrt(a + b), along(times((b - a) / (a + b), mean), piece.factor, {piece.slopes, n_}));
      of_mean += 4 * b * (a / (a + b));
    }
    if (of_mean > 0) sum.add(std::sqrt(of_mean), mean);
  }

  [[nodiscard]] double total_stiffness(std::size_t begin, std::size_t end) const {
    double total = 0;
    for (std::size_t r = begin; r < end; ++r) total += stiffness_(r);
    return total;
  }

  /// The Newton direction that removes the residual, and changes each product w s by `wanted`.
  [[nodiscard]] Iterate direction(const Vector& residual, const Vector& wanted) const {
    Iterate change = follow(zeros(n_), wanted);
    Vector d = times(-1, along(residual, 1, slope_of_pieces(change.shares)));
    solve_factorised(system_, d);
    return follow(d, wanted);
  }

  /// The changes of the slacks and shares that go with the change d.
  [[nodiscard]] Iterate follow(const Vector& d, const Vector& wanted) const {
    Iterate change{d, zeros(wanted.size()), zeros(wanted.size())};
    for (std::size_t j = 0; j < n_; ++j) {
      change.slacks(lower(j)) = d(j);
      change.slacks(upper(j)) = -d(j);
    }
    const Vector rises = changes_of_pieces(d);
    for (const auto& [begin, end, range] : contest_.groups) {
      double level = 0;  // such that the shares still add up to 1
      for (std::size_t r = begin; r < end; ++r) level += wanted(r) / at_.slacks(r) + stiffness_(r) * rises(r);
      level /= total_stiffness(begin, end);
      for (std::size_t r = begin; r < end; ++r) change.slacks(r) = level - rises(r);
    }
    for (std::size_t r = 0; r < wanted.size(); ++r)
      change.shares(r) = wanted(r) / at_.slacks(r) - stiffness_(r) * change.slacks(r);
    // That formula cancels worst for the stiffest piece, whose share follows from the others.
    for (const auto& [begin, end, range] : contest_.groups) {
      const auto stiffest = static_cast<std::size_t>(std::max_element(&stiffness_(begin), &stiffness_(end)) -
                                                     stiffness_.data());
      change.shares(stiffest) = 0;
      double others = 0;
      for (std::size_t r = begin; r < end; ++r) others += change.shares(r);
      change.shares(stiffest) = -others;
    }
    return change;
  }

  [[nodiscard]] double longest_step(const Iterate& change) const {
    double most = 0;  // of the inverse
    for (std::size_t r = 0; r < at_.slacks.size(); ++r)
      most = std::max({most, -change.slacks(r) / at_.slacks(r), -change.shares(r) / at_.shares(r)});
    return most > 0 ? 1 / most : infinity;
  }

  const Piecewise& problem_;
  const Contest& contest_;
  std::size_t n_;
  std::size_t count_;
  std::vector<const double*> rows_;  // neighbouring pieces with the same slopes share one
  std::vector<std::size_t> row_of_;
  double range_ = 0;
  Table system_;
  Iterate at_;
  Vector stiffness_;
};

}  // namespace

PiecewiseMinimum minimize_piecewise(const Piecewise& problem) {
  const Contest contest(problem);
  const auto [found, gap] = InteriorPoint(problem, contest).solve();
  PiecewiseMinimum minimum{found.d, contest.shares, gap};
  for (std::size_t r = 0; r < contest.pieces.size(); ++r)
    minimum.shares[contest.origins[r]] = found.shares(r);
  for (std::size_t j = 0; j < found.d.size(); ++j) {
    const double near = on_bound * (problem.upper(j) - problem.lower(j));
    if (found.d(j) < problem.lower(j) + near) minimum.step(j) = problem.lower(j);
    if (found.d(j) > problem.upper(j) - near) minimum.step(j) = problem.upper(j);
  }
  return minimum;
}

}  // namespace ldgbm::linalg

// Mehrotra's predictor-corrector interior point method (1992). Each group has a level t above its pieces,
// each piece a slack s = t - value and a share w, and each bound a slack and a price. Newton's method drives
// every product w s to 0. The levels, slacks and shares are eliminated, which leaves one n by n system for a
// step.
#include "ldgbm/linalg/piecewise.hpp"

#include <cmath>

#include "newton_system.hpp"

namespace ldgbm::linalg {
namespace {

constexpr int max_newton_steps = 100;
// Rounding has taken over when the gap has not halved in this many.
constexpr int max_vain_steps = 8;
// Among thousands of pieces steps are short for longer, while the gap is above this share of the largest
// change.
constexpr int max_early_vain_steps = 30;
constexpr double early_share = 1e-9;
// A large problem ends sooner, once the residual makes the gap this many times what the products do, and that
// is below the share of the largest change or the matrix was whole.
constexpr double residual_gap = 3;
constexpr double rounding_share = 1e-11;
constexpr int max_inexact_vain_steps = 2;

// A gap of this share of the largest change within the box is good enough, however small the fall.
constexpr double share_of_range = 1e-19;

// But for rounding, conjugate gradients would need one step for each rank that the preconditioner lacks. They
// get so many, up to the limit, and end when this share of the residual is left.
constexpr std::size_t steps_per_rank = 3;
constexpr std::size_t max_conjugate_gradients = 200;
constexpr double share_of_residual = 1e-10;

// A large problem starts with slacks of this share of their ranges, and not the whole.
constexpr double first_share_of_range = 0.003;
// From a guess at its shares, a product starts at the first multiple of the mean gap that those leave. The
// least slack is the second multiple of that, and each piece has the third besides its guess.
constexpr double warm_product = 0.3;
constexpr double warm_slack = 10;
constexpr double warm_share = 0.1;

// How far a step goes towards making a slack or a share 0.
constexpr double to_boundary = 0.995;

// A variable this near a bound, as a share of its width, is on it.
constexpr double on_bound = 1e-8;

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
        large_(n_ >= least_blocked),
        system_(problem, contest),
        at_{times(0.5, along(problem.lower, 1, problem.upper)), zeros(count_ + 2 * n_),
            zeros(count_ + 2 * n_)} {
    start_at_centre();
  }

  /// The iterate with the least gap, and that gap.
  std::pair<Iterate, double> solve() {
    std::pair<Iterate, double> best{at_, infinity};
    const double at_zero = highest_pieces(zeros(n_));
    double halved_to = infinity;
    for (int step = 0, vain = 0; step < max_newton_steps && vain < patience(best.second); ++step) {
      const Vector bend = curvature_times(at_.d);
      const Vector residual = along(slope_of_pieces(at_.shares), 1, along(contest_.gradient, 1, bend));
      const double products = dot(at_.slacks, at_.shares);
      const double gap = duality_gap(residual, products);
      vain = gap < 0.5 * halved_to ? 0 : vain + 1;
      if (vain == 0) halved_to = gap;
      if (gap < best.second) best = {at_, gap};
      const double fall = at_zero - highest_pieces(at_.d) - dot(at_.d, along(contest_.gradient, 0.5, bend));
      if (!(gap > std::max({problem_.accuracy * fall, problem_.negligible, share_of_range * range_}))) break;

      // The residual would be 0 but for rounding, and for what a factorisation has left out.
      const bool spoilt = gap > residual_gap * products;
      const bool by_rounding = spoilt && (!system_.thrifty() || gap < rounding_share * range_);
      if (large_ && by_rounding && vain > (system_.left_out() > 0 ? max_inexact_vain_steps : 0)) break;
      system_.set_thrift(!spoilt);
      newton_step(residual);
    }
    return best;
  }

 private:
  [[nodiscard]] std::size_t lower(std::size_t j) const { return count_ + j; }
  [[nodiscard]] std::size_t upper(std::size_t j) const { return count_ + n_ + j; }
  [[nodiscard]] double width(std::size_t j) const { return problem_.upper(j) - problem_.lower(j); }

  [[nodiscard]] int patience(double gap) const {
    return problem_.pattern.sparse() && gap > early_share * range_ ? max_early_vain_steps : max_vain_steps;
  }

  /// With prices that leave no residual.
  void start_at_centre() {
    const Vector changes = contest_.changes(at_.d);
    const double share = large_ ? first_share_of_range : 1;
    for (const Contest::Group& group : contest_.groups) {
      set_slacks(group, changes, share * group.range);
      for (std::size_t r = group.begin; r < group.end; ++r) at_.shares(r) = large_ ? 1 / at_.slacks(r) : 1;
      normalise_shares(group);
      range_ += group.range;
    }
    const Vector slope = slope_at_centre();
    for (std::size_t j = 0; j < n_; ++j) range_ += std::abs(slope(j)) * width(j);
    set_prices(slope, std::max(share * range_ / static_cast<double>(count_ + n_), 1e-300));
    if (large_ && !problem_.guesses.empty()) start_warm(changes);
  }

  /// Near a solution the last multipliers leave a far smaller gap, and show at once which pieces hardly
  /// count.
  void start_warm(const Vector& changes) {
    Iterate cold = std::exchange(at_, {at_.d, at_.slacks, zeros(at_.shares.size())});
    for (std::size_t r = 0; r < count_; ++r) at_.shares(r) = problem_.guesses[contest_.origins[r]];
    const double product =
        warm_product * duality_gap(slope_at_centre(), 0) / static_cast<double>(count_ + n_);
    for (const Contest::Group& group : contest_.groups) {
      set_slacks(group, changes, warm_slack * product);
      for (std::size_t r = group.begin; r < group.end; ++r)
        at_.shares(r) += warm_share * product / at_.slacks(r);
      normalise_shares(group);
    }
    set_prices(slope_at_centre(), product);
    if (!(product > share_of_range * range_ && dot(at_.slacks, at_.shares) < dot(cold.slacks, cold.shares)))
      at_ = std::move(cold);
  }

  /// The level of the group is `least` above its highest piece.
  void set_slacks(const Contest::Group& group, const Vector& changes, double least) {
    double level = -infinity;
    for (std::size_t r = group.begin; r < group.end; ++r) level = std::max(level, value(r, changes));
    for (std::size_t r = group.begin; r < group.end; ++r) at_.slacks(r) = level - value(r, changes) + least;
  }

  void normalise_shares(const Contest::Group& group) {
    double total = 0;
    for (std::size_t r = group.begin; r < group.end; ++r) total += at_.shares(r);
    for (std::size_t r = group.begin; r < group.end; ++r) at_.shares(r) /= total;
  }

  /// While the bounds have no prices.
  [[nodiscard]] Vector slope_at_centre() const {
    return along(slope_of_pieces(at_.shares), 1, along(contest_.gradient, 1, curvature_times(at_.d)));
  }

  void set_prices(const Vector& slope, double product) {
    for (std::size_t j = 0; j < n_; ++j) {
      at_.slacks(lower(j)) = at_.slacks(upper(j)) = 0.5 * width(j);
      at_.shares(lower(j)) = product / width(j) + std::max(slope(j), 0.0);
      at_.shares(upper(j)) = product / width(j) + std::max(-slope(j), 0.0);
    }
  }

  [[nodiscard]] double value(std::size_t r, const Vector& changes) const {
    return contest_.pieces[r].factor * contest_.pieces[r].offset + changes(r);
  }

  [[nodiscard]] double highest_pieces(const Vector& d) const {
    const Vector changes = contest_.changes(d);
    double sum = 0;
    for (const auto& [begin, end, range] : contest_.groups) {
      double level = -infinity;
      for (std::size_t r = begin; r < end; ++r) level = std::max(level, value(r, changes));
      sum += level;
    }
    return sum;
  }

  /// The sum of the gradients of the pieces and the normals of the bounds, with these weights.
  [[nodiscard]] Vector slope_of_pieces(const Vector& weights) const {
    Vector sum = contest_.slope(weights);
    for (std::size_t j = 0; j < n_; ++j) sum(j) += weights(upper(j)) - weights(lower(j));
    return sum;
  }

  [[nodiscard]] Vector curvature_times(const Vector& d) const {
    Vector sum = problem_.diagonal.size() > 0 ? entrywise_product(problem_.diagonal, d) : zeros(n_);
    for (const Curvature* curvature : problem_.curvatures) add_multiple(1, curvature->times(d), sum);
    return sum;
  }

  [[nodiscard]] double duality_gap(const Vector& residual, double of_products) const {
    double gap = of_products;
    for (std::size_t j = 0; j < n_; ++j) gap += std::abs(residual(j)) * width(j);
    return gap;
  }

  void newton_step(const Vector& residual) {
    stiffness_ = at_.shares;
    for (std::size_t r = 0; r < stiffness_.size(); ++r) stiffness_(r) /= at_.slacks(r);
    system_.factorise(stiffness_);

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

  [[nodiscard]] double total_stiffness(std::size_t begin, std::size_t end) const {
    double total = 0;
    for (std::size_t r = begin; r < end; ++r) total += stiffness_(r);
    return total;
  }

  /// The Newton direction that removes the residual, and changes each product w s by `wanted`.
  [[nodiscard]] Iterate direction(const Vector& residual, const Vector& wanted) const {
    Iterate change = follow(zeros(n_), zeros(count_), wanted);
    Vector d = times(-1, along(residual, 1, slope_of_pieces(change.shares)));
    if (system_.left_out() == 0)
      system_.solve(d);
    else
      d = conjugate_gradients(std::move(d));
    return follow(d, contest_.changes(d), wanted);
  }

  /// Solves the whole system, with the factorisation of a part of it as the preconditioner.
  [[nodiscard]] Vector conjugate_gradients(Vector left) const {
    const Vector no_change = zeros(stiffness_.size());
    Vector d = zeros(n_);
    Vector way = d;
    double first = 0;
    double last = infinity;
    const std::size_t steps = std::min(max_conjugate_gradients, steps_per_rank * (system_.left_out() + 1));
    for (std::size_t k = 0; k < steps; ++k) {
      Vector solved = left;
      system_.solve(solved);
      const double size = dot(left, solved);
      first = k == 0 ? size : first;
      if (!(size > share_of_residual * share_of_residual * first)) break;
      way = along(solved, size / std::exchange(last, size), way);
      const Vector image = along(curvature_times(way), 1,
                                 slope_of_pieces(follow(way, contest_.changes(way), no_change).shares));
      const double length = size / dot(way, image);
      if (!(length > 0 && length < infinity)) break;
      add_multiple(length, way, d);
      add_multiple(-length, image, left);
    }
    return d;
  }

  /// The changes of the slacks and shares that go with the change d, and those `rises` of the pieces.
  [[nodiscard]] Iterate follow(const Vector& d, const Vector& rises, const Vector& wanted) const {
    Iterate change{d, zeros(wanted.size()), zeros(wanted.size())};
    for (std::size_t j = 0; j < n_; ++j) {
      change.slacks(lower(j)) = d(j);
      change.slacks(upper(j)) = -d(j);
    }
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
  bool large_;
  double range_ = 0;
  NewtonSystem system_;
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

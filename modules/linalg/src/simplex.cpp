#include "ldgbm/linalg/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace ldgbm::linalg {
namespace {

/// The Cholesky factor R (R'R = A) of a matrix that gains and loses rows and columns.
class Cholesky {
 public:
  /// A dependent column gets a tiny pivot. The next step then runs far along the dependency, until a
  /// weight reaches zero and its column leaves: the exchange that an exact method would make.
  /// Returns whether the column is clearly independent.
  bool append(std::span<double> column, double diagonal) {
    if (size_ == r_.columns()) grow();
    forward(column);
    for (std::size_t i = 0; i < size_; ++i) r_[i][size_] = column[i];
    const double least = std::max(16 * epsilon * diagonal, std::numeric_limits<double>::min());
    const double pivot = diagonal - dot(column, column);
    r_[size_][size_] = std::sqrt(std::max(pivot, least));
    ++size_;
    return pivot > 1e-13 * diagonal;
  }

  void remove(std::size_t gone) {
    --size_;
    for (std::size_t i = 0; i <= size_; ++i) {
      double* const row = r_[i].data();
      const std::size_t from = std::max(gone + 1, i);
      std::copy(row + from, row + size_ + 1, row + from - 1);
    }
    for (std::size_t i = gone; i < size_; ++i) {  // Givens rotations restore the triangle
      double* const upper = r_[i].data();
      double* const lower = r_[i + 1].data();
      const double length = std::sqrt(upper[i] * upper[i] + lower[i] * lower[i]);
      const double cosine = upper[i] / length;
      const double sine = lower[i] / length;
      for (std::size_t j = i; j < size_; ++j) {
        const double above = upper[j];
        upper[j] = cosine * above + sine * lower[j];
        lower[j] = cosine * lower[j] - sine * above;
      }
    }
  }

  /// b = inverse(R') b
  void forward(std::span<double> b) const {
    for (std::size_t i = 0; i < size_; ++i) {
      const double* const row = r_[i].data();
      const double solved = b[i] /= row[i];
      for (std::size_t j = i + 1; j < size_; ++j) b[j] -= solved * row[j];
    }
  }

  /// b = inverse(R) b
  void backward(std::span<double> b) const {
    for (std::size_t i = size_; i-- > 0;)
      b[i] = (b[i] - dot(b.subspan(i + 1), r_[i].subspan(i + 1))) / r_[i][i];
  }

 private:
  void grow() {
    Table larger(2 * size_ + 16, 2 * size_ + 16);
    for (std::size_t i = 0; i < size_; ++i) std::ranges::copy(r_[i], larger[i].begin());
    r_ = std::move(larger);
  }

  Table r_;
  std::size_t size_ = 0;
};

/// A primal active-set method. The support is the set of weights that may be positive.
class ActiveSet {
 public:
  ActiveSet(const LazyGram& gram, View cost, View member, std::span<double> weights)
      : gram_(gram),
        cost_(cost),
        member_(member),
        weights_(weights),
        known_rows_(cost.size()),
        slopes_(cost.size()) {
    make_feasible();
    // Adding shift * member member' to H changes nothing on the simplex, and makes H definite on any
    // affinely independent support.
    for (std::size_t i = 0; i < cost.size(); ++i)
      if (weights[i] > 0) shift_ += member[i] * weights[i] * row(i)[i];
    if (!(shift_ > 0)) shift_ = std::max(max_abs(cost), 1e-100);
    // Dependent columns can only be exchanged one at a time, so those in the guess wait outside.
    for (std::size_t i = 0; i < cost.size(); ++i)
      if (weights[i] > 0 && !enter(i)) leave(support_.size() - 1);
    make_feasible();
    for (std::size_t i = 0; i < cost.size(); ++i)
      if (weights[i] > 0 && std::ranges::find(support_, i) == support_.end()) enter(i);
  }

  void solve() {
    update_slopes();
    std::optional<std::size_t> entered;
    for (std::size_t pivots = 0; pivots < 50 + 10 * cost_.size(); ++pivots) {
      const std::optional<std::size_t> left = step_on_support();
      update_slopes();
      if (left && left == entered) break;  // it only looked useful through rounding
      entered = left ? std::nullopt : most_violated();
      if (entered) enter(*entered);
      if (!left && !entered) break;
    }
    make_feasible();
  }

 private:
  const std::vector<double>& row(std::size_t i) {
    if (known_rows_[i].empty()) {
      known_rows_[i].resize(cost_.size());
      gram_.fill_row(i, known_rows_[i]);
    }
    return known_rows_[i];
  }

  void make_feasible() {
    for (double& weight : weights_) weight = weight > 0 && weight < infinity ? weight : 0;
    if (const double total = dot(member_, weights_); total > 0) {
      for (double& weight : weights_) weight /= total;
      return;
    }
    const auto alone = [&](std::size_t i) { return 0.5 * gram_.magnitudes[i] + cost_[i]; };
    std::size_t best = 0;
    for (std::size_t i = 0; i < cost_.size(); ++i)
      if (member_[i] > 0 && (member_[best] == 0 || alone(i) < alone(best))) best = i;
    weights_[best] = 1;
  }

  std::size_t leave(std::size_t position) {
    const std::size_t i = support_[position];
    weights_[i] = 0;
    support_.erase(support_.begin() + static_cast<std::ptrdiff_t>(position));
    factor_.remove(position);
    return i;
  }

  bool enter(std::size_t i) {
    step_.clear();
    const std::vector<double>& entries = row(i);
    for (const std::size_t k : support_) step_.push_back(entries[k] + shift_ * member_[i] * member_[k]);
    support_.push_back(i);
    return factor_.append(step_, entries[i] + shift_ * member_[i]);
  }

  /// slopes = H w + c, less the multiplier of the equality: zero on the support at the optimum.
  void update_slopes() {
    rows_.clear();
    step_.clear();
    for (const std::size_t k : support_) {
      rows_.push_back(row(k).data());
      step_.push_back(weights_[k]);
    }
    std::ranges::copy(cost_, slopes_.begin());
    combine(rows_, step_, slopes_);
    level_ = dot(slopes_, weights_);
    add_multiple(-level_, member_, slopes_);
  }

  /// Takes the Newton step within the support, as far as the weights stay nonnegative.
  /// Returns the index that had to leave, if the step was cut short.
  std::optional<std::size_t> step_on_support() {
    step_.clear();
    normal_.clear();
    for (const std::size_t k : support_) {
      step_.push_back(-slopes_[k]);
      normal_.push_back(member_[k]);
    }
    factor_.forward(step_);
    factor_.forward(normal_);
    add_multiple(-dot(normal_, step_) / dot(normal_, normal_), normal_, step_);
    factor_.backward(step_);
    if (max_abs(step_) == infinity) return std::nullopt;

    double length = 1;
    std::optional<std::size_t> blocking;
    for (std::size_t k = 0; k < support_.size(); ++k) {
      if (weights_[support_[k]] + length * step_[k] >= 0) continue;
      length = -weights_[support_[k]] / step_[k];
      blocking = k;
    }
    for (std::size_t k = 0; k < support_.size(); ++k)
      weights_[support_[k]] = std::max(weights_[support_[k]] + length * step_[k], 0.0);
    return blocking ? std::optional(leave(*blocking)) : std::nullopt;
  }

  /// The index outside the support whose slope is most negative, beyond what rounding explains.
  std::optional<std::size_t> most_violated() {
    for (const std::size_t k : support_) slopes_[k] = 0;
    std::optional<std::size_t> worst;
    double steepest = 0;
    for (std::size_t i = 0; i < cost_.size(); ++i) {
      if (!(slopes_[i] < 0)) continue;
      const double size =
          std::sqrt(std::max(gram_.magnitudes[i], 0.0) * shift_) + member_[i] * std::abs(level_);
      const double slope = slopes_[i] / size;
      if (slope < -32 * epsilon && slope < steepest) {
        steepest = slope;
        worst = i;
      }
    }
    return worst;
  }

  const LazyGram& gram_;
  View cost_;
  View member_;
  std::span<double> weights_;
  std::vector<std::vector<double>> known_rows_;
  Cholesky factor_;
  std::vector<std::size_t> support_;
  std::vector<double> slopes_;
  double level_ = 0;
  double shift_ = 0;
  std::vector<const double*> rows_;  // this and the next two are work space
  std::vector<double> step_;
  std::vector<double> normal_;
};

}  // namespace

void minimize_on_simplex(const LazyGram& gram, View cost, View member, std::span<double> weights) {
  ActiveSet(gram, cost, member, weights).solve();
}

void minimize_on_simplex(const Table& gram, View cost, View member, std::span<double> weights) {
  std::vector<double> diagonal(cost.size());
  for (std::size_t i = 0; i < cost.size(); ++i) diagonal[i] = gram[i][i];
  const auto copy_row = [&gram](std::size_t i, std::span<double> row) {
    std::copy_n(gram[i].begin(), row.size(), row.begin());
  };
  minimize_on_simplex(LazyGram{copy_row, diagonal}, cost, member, weights);
}

}  // namespace ldgbm::linalg

#pragma once

#include <memory>

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/core/report.hpp"

namespace ldgbm::methods::grid {

/// Looks for the best assignment of the discrete variables, and moves the real ones only as far as it takes
/// to compare assignments: see docs/discrete-method.md. It proves nothing.
class Search {
 public:
  Search() = default;
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  virtual ~Search() = default;

  /// One iteration, under the rule of LocalSolver::iterate.
  virtual Generator<> iterate(double tolerance) = 0;
  [[nodiscard]] virtual bool ended() const = 0;

  /// The point with the best merit. If there are real variables it may be a little infeasible.
  [[nodiscard]] virtual Start best() const = 0;
  /// How many other assignments it has tried, each with a descent of the real variables.
  [[nodiscard]] virtual std::size_t others_tried() const = 0;

  [[nodiscard]] virtual Report report() const = 0;
  virtual void transfer(checkpoint::Archive& archive) = 0;
};

/// `problem` must outlive it, and have a discrete variable.
[[nodiscard]] std::unique_ptr<Search> make_search(const Problem& problem, const Start& start);

}  // namespace ldgbm::methods::grid

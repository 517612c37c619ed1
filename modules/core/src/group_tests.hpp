#pragma once

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods {

/// Group tests in rounds. Each round deals all variables at random into some groups, and moves one group at a
/// time. An output of k variables changes in k of those tests at most, so each round clears a sure share of
/// its suspects, and a variable that all outputs depend on spoils just one test.
class GroupTests {
 public:
  /// `known` is sparse. It and `base` must outlive the tests.
  GroupTests(const Sparsity& known, const Sample& base, Vector corner);

  /// The groups of a round that suits the rows of this pattern.
  [[nodiscard]] static std::size_t groups_for(const Pattern& pattern);

  /// Makes `least_rounds`, and more until each output that has contradicted the pattern has few suspects left
  /// or has proved dense.
  Generator<> run(std::size_t groups, std::size_t least_rounds, support::Random& random);

  /// The known pattern, with what those outputs depend on besides. It takes an evaluation for each colour of
  /// their suspects. It is dense if there is no room for it.
  [[nodiscard]] Generator<Pattern> conclude() const;

 private:
  using Groups = std::uint64_t;  // a bit for each

  struct Round {
    std::vector<std::uint8_t> group_of;  ///< each variable
    std::vector<Groups> suspected;       ///< by each output: those that changed it, or told nothing
  };
  struct Output {
    double suspects;    ///< the expected number of variables that no test has cleared, though it ignores them
    double length = 0;  ///< an estimate of the number that it depends on
    bool contradicted = false;
    bool dense = false;
  };

  Generator<> run_round(std::size_t groups, support::Random& random);
  Generator<> test(std::size_t first, std::size_t end, Round& round, Groups& told);
  void learn(std::size_t groups, Groups told, Round& round);
  [[nodiscard]] std::vector<std::size_t> open_outputs() const;
  [[nodiscard]] std::size_t most_groups() const;
  [[nodiscard]] std::vector<std::vector<linalg::Index>> suspects() const;

  const Sparsity& known_;
  const Sample& base_;
  Vector corner_;
  std::vector<Round> rounds_;
  std::vector<Output> outputs_;
  std::size_t tests_ = 0;
  int retreats_ = 0;  // to shorter moves, after failures
};

}  // namespace ldgbm::methods

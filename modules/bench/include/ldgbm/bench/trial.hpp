#pragma once

#include <ctime>
#include <limits>
#include <string>
#include <vector>

#include "ldgbm/options.hpp"
#include "ldgbm/problems/problem.hpp"

namespace ldgbm::bench {

/// The conditions of a run, the same for every solver.
struct Rules {
  std::uint64_t budget = 2000;  ///< times n + 1 evaluations, and at least 20,000
  double time_cap = std::numeric_limits<double>::infinity();  ///< seconds of processor time
  int digits = 0;  ///< that the solver sees of each value; 0 for all
  bool stop_when_solved = false;
  bool digest = false;  ///< whether to fill in Trial::digest, which takes time

  [[nodiscard]] std::uint64_t evaluations(std::size_t n) const;
};

/// One solver on one case. It is judged by the true f at the point with the lowest value that it was told.
struct Trial {
  std::string solver;
  std::string id;
  std::string name;
  std::size_t n = 0;
  std::uint64_t to_tolerance = 0;  ///< evaluations until the paper's tolerance was first met; 0 if never
  std::uint64_t evaluations = 0;   ///< until the run ended
  double error = std::numeric_limits<double>::infinity();
  bool solved = false;  ///< at the end
  double seconds = 0;
  std::string ending{};      ///< the solver's status, or "time_cap", "budget_exhausted" or "solved"
  bool within_reach = true;  ///< see Problem
  std::uint64_t digest = 0;  ///< of every bit of the points asked, in their order
};

[[nodiscard]] double seconds_since(std::clock_t start);

/// Keeps the record of a trial, and ends it by the rules.
class Referee {
 public:
  Referee(Trial trial, const Rules& rules, std::uint64_t max_evaluations)
      : trial_(std::move(trial)), rules_(rules), max_evaluations_(max_evaluations) {}

  /// Counts a point for which the solver is `told` a value, with the truth about it. Once the run is `over`,
  /// nothing more counts.
  void count(problems::Point x, double told, double error, bool solved);

  [[nodiscard]] bool over() const { return !trial_.ending.empty(); }

  /// `ending` is the solver's own, and stands unless the rules ended the run.
  [[nodiscard]] Trial finish(std::string_view ending);

 private:
  Trial trial_;
  Rules rules_;
  std::uint64_t max_evaluations_;
  double lowest_told_ = std::numeric_limits<double>::infinity();
  std::clock_t start_ = std::clock();
};

/// Stands between a solver and its problem and does the counting, so no solver is taken at its word.
class Meter {
 public:
  Meter(std::string solver, const problems::Problem& problem, const Rules& rules);

  /// The value to tell the solver.
  double operator()(problems::Point x);

  [[nodiscard]] bool over() const { return referee_.over(); }
  [[nodiscard]] Trial finish(std::string_view ending) { return referee_.finish(ending); }

 private:
  const problems::Problem& problem_;
  int digits_;
  Referee referee_;
};

[[nodiscard]] Trial run_trial(const problems::Problem& problem, const Options& options, const Rules& rules);

/// "paper": its 48 cases. "jittered", "rotated": those with n <= 200, so varied. "families": ours, with 10,
/// 50 and 150 variables. "generated": 2000 of problems::generated, others for each seed. Throws
/// std::invalid_argument for another name.
[[nodiscard]] std::vector<problems::Problem> case_set(std::string_view name, std::uint64_t seed);

}  // namespace ldgbm::bench

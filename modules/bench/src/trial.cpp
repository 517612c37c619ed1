#include "ldgbm/bench/trial.hpp"

#include <bit>
#include <stdexcept>

#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/solver.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {

using problems::Problem;

constexpr std::uint64_t generated_cases = 2000;

std::uint64_t Rules::evaluations(std::size_t n) const {
  return std::max<std::uint64_t>(budget * (n + 1), 20'000);
}

double seconds_since(std::clock_t start) {
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

void Referee::count(problems::Point x, double told, double error, bool solved) {
  if (over()) return;
  ++trial_.evaluations;
  if (rules_.digest)
    for (const double entry : x)
      trial_.digest = support::mix(trial_.digest + std::bit_cast<std::uint64_t>(entry));
  if (told < lowest_told_ && std::isfinite(told)) {
    lowest_told_ = told;
    trial_.error = error;
    trial_.solved = solved;
    if (solved && trial_.to_tolerance == 0) trial_.to_tolerance = trial_.evaluations;
  }
  if (trial_.evaluations % 64 == 0 && seconds_since(start_) > rules_.time_cap) trial_.ending = "time_cap";
  if (trial_.evaluations >= max_evaluations_) trial_.ending = "budget_exhausted";
  if (trial_.solved && rules_.stop_when_solved) trial_.ending = "solved";
}

Trial Referee::finish(std::string_view ending) {
  if (!over()) trial_.ending = ending;
  trial_.seconds = seconds_since(start_);
  return trial_;
}

Meter::Meter(std::string solver, const Problem& problem, const Rules& rules)
    : problem_(problem),
      digits_(rules.digits),
      referee_({.solver = std::move(solver),
                .id = problem.id,
                .name = problem.name,
                .n = problem.n(),
                .within_reach = problem.within_reach},
               rules, rules.evaluations(problem.n())) {}

double Meter::operator()(problems::Point x) {
  // A maximum skips NaN, so at a point that is not finite some problems would seem solved.
  const double value = !over() && linalg::max_abs(x) < linalg::infinity ? problem_.f(x) : linalg::infinity;
  const double told = digits_ > 0 ? problems::printed(value, digits_) : value;
  referee_.count(x, told, problem_.error(value), value <= problem_.solved_below());
  return told;
}

Trial run_trial(const Problem& problem, const Options& options, const Rules& rules) {
  Meter meter(std::string(to_string(options.method)), problem, rules);
  Solver solver(problem.start, options);
  while (const auto request = meter.over() ? std::nullopt : solver.ask())
    solver.tell(request->id, meter(request->x));
  return meter.finish(to_string(solver.status()));
}

std::vector<Problem> case_set(std::string_view name, std::uint64_t seed) {
  std::vector<Problem> cases;
  if (name == "families") {
    for (const std::size_t n : {10U, 50U, 150U})
      std::ranges::move(problems::families(n, seed), std::back_inserter(cases));
    return cases;
  }
  if (name == "generated") {
    for (std::uint64_t k = 0; k < generated_cases; ++k)
      cases.push_back(problems::generated((seed - 1) * generated_cases + k + 1));
    return cases;
  }
  cases = problems::paper_cases();
  if (name == "paper") return cases;
  if (name != "jittered" && name != "rotated")
    throw std::invalid_argument(support::concat(
        "the set is '", name, "', but must be paper, jittered, rotated, families or generated"));
  std::erase_if(cases, [](const Problem& problem) { return problem.n() > 200; });
  for (Problem& problem : cases)
    problem = (name == "jittered" ? problems::jittered : problems::rotated)(problem, seed);
  return cases;
}

}  // namespace ldgbm::bench

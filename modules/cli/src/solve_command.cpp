#include "commands.hpp"
#include "ldgbm/problems/problem.hpp"
#include "ldgbm/support/text.hpp"
#include "session.hpp"

namespace ldgbm::cli {

int solve_command(const Arguments& arguments) {
  const auto n = arguments.count("--n");
  if (n > max_dimension)
    throw std::invalid_argument(
        support::concat("--n is ", n.value_or(0), ", but must be at most ", max_dimension));
  const problems::Problem problem = problems::find(arguments.text("problem"), n);
  Solver solver(problem.start, arguments.solver_options(problem.n()));
  const Session session{
      .variables = numbered_variables(problem.n()),
      .evaluate = [&](std::uint64_t,
                      std::span<const double> x) { return simulator::Readings{{problem.f(x)}}; },
      .history = arguments.text("--history"),
      .json = arguments.has("--json"),
      .optimum = problem.optimum};
  return session.run(solver);
}

}  // namespace ldgbm::cli

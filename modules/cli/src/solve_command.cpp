#include "commands.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/problem.hpp"
#include "ldgbm/support/text.hpp"
#include "resume.hpp"
#include "session.hpp"

namespace ldgbm::cli {

using frontend::digest_of;
using frontend::numbered_variables;
using frontend::Task;

int solve_command(const Arguments& arguments) {
  const auto n = arguments.count("--n");
  if (n > max_dimension)
    throw std::invalid_argument(
        support::concat("--n is ", n.value_or(0), ", but must be at most ", max_dimension));
  const problems::Problem problem = problems::find(arguments.text("problem"), n);
  const Session session{
      .variables = numbered_variables(problem.n()),
      .evaluate = [&](std::uint64_t,
                      std::span<const double> x) { return simulator::Readings{{problem.f(x)}}; },
      .history = arguments.text("--history"),
      .json = arguments.has("--json"),
      .optimum = problem.optimum};
  const Vector start = linalg::copy_of(problem.start);
  Task task{session.variables, session.quantities, start, arguments.solver_options(problem.n())};
  task.model = {{"the choice of problem", digest_of(problem.name)}};
  task.history = session.history;
  Solver solver = open_run(task, arguments);
  return session.run(solver);
}

}  // namespace ldgbm::cli

#include "commands.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/sparse.hpp"
#include "ldgbm/support/text.hpp"
#include "resume.hpp"
#include "session.hpp"

namespace ldgbm::cli {

using frontend::digest_of;
using frontend::numbered_variables;
using frontend::Quantities;
using frontend::Task;

int solve_command(const Arguments& arguments) {
  const auto n = arguments.count("--n");
  if (n > max_dimension)
    throw std::invalid_argument(
        support::concat("--n is ", n.value_or(0), ", but must be at most ", max_dimension));
  const problems::Problem problem = problems::find(arguments.text("problem"), n);
  const std::optional<problems::Model> terms =
      arguments.has("--terms") ? problems::in_terms(problem) : std::nullopt;
  if (arguments.has("--terms") && !terms)
    throw std::invalid_argument(support::concat("--terms needs a sum or a maximum of local terms, which ",
                                                problem.name, " is not: try P1, P3, P4, P7, P8 or P10"));
  const auto evaluate = [&](std::uint64_t, std::span<const double> x) {
    return simulator::Readings{terms ? terms->outputs(x) : problems::Numbers{problem.f(x)}};
  };
  const Session session{
      .variables = numbered_variables(problem.n()),
      .quantities = terms ? Quantities::from_list(support::concat("term:objective*", terms->shape.terms),
                                                  terms->shape.loss)
                          : Quantities(),
      .evaluate = evaluate,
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

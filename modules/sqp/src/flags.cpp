#include "flags.hpp"

namespace ldgbm::methods::sqp {

Flags::Flags(const Problem& problem)
    : least_(linalg::copy_of(View(problem.outputs).subspan(problem.shape.terms, problem.shape.inequalities))),
      most_(least_) {}

bool Flags::screen(const Problem& problem, View current, View y) {
  bool raised = false;
  for (std::size_t k = 0; k < least_.size(); ++k) {
    const std::size_t i = problem.shape.terms + k;
    const bool known = y[i] == least_(k) || y[i] == most_(k);
    if (!known && least_(k) != most_(k)) {
      least_(k) = -infinity;
      most_(k) = infinity;
      continue;
    }
    least_(k) = std::min(least_(k), y[i]);
    most_(k) = std::max(most_(k), y[i]);
    raised =
        raised || ((known || y[i] == 1) && y[i] > problem.feasibility && current[i] <= problem.feasibility);
  }
  return raised;
}

}  // namespace ldgbm::methods::sqp

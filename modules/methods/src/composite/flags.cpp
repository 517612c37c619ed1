#include "flags.hpp"

namespace ldgbm::methods::composite {

Flags::Flags(const Setup& setup)
    : least_(linalg::copy_of(View(setup.outputs).subspan(setup.shape.terms, setup.shape.inequalities))),
      most_(least_) {}

bool Flags::screen(const Setup& setup, View current, View y) {
  bool raised = false;
  for (std::size_t k = 0; k < least_.size(); ++k) {
    const std::size_t i = setup.shape.terms + k;
    const bool known = y[i] == least_(k) || y[i] == most_(k);
    if (!known && least_(k) != most_(k)) {
      least_(k) = -infinity;
      most_(k) = infinity;
      continue;
    }
    least_(k) = std::min(least_(k), y[i]);
    most_(k) = std::max(most_(k), y[i]);
    raised = raised || ((known || y[i] == 1) && y[i] > setup.feasibility && current[i] <= setup.feasibility);
  }
  return raised;
}

}  // namespace ldgbm::methods::composite

#include "ldgbm/trials.hpp"

#include <stdexcept>

#include "ldgbm/support/text.hpp"
#include "run.hpp"

namespace ldgbm {

void Trial::tell(double value) const { solver_->tell(id, value); }
void Trial::tell(std::span<const double> outputs) const { solver_->tell(id, outputs); }
void Trial::tell(double value, std::span<const double> subgradient) const {
  solver_->tell(id, value, subgradient);
}

Trials::iterator Trials::begin() {
  trial_.solver_->ask_again();
  trial_.id = 0;
  return iterator(this);
}

Trial* Trials::current() {
  if (trial_.id != 0) return &trial_;
  solver::Run& run = *trial_.solver_->run_;
  std::optional<Request> request = run.ask();
  if (!request) {
    run.ask_again(0);  // those that the loop's body asked for itself, and left
    request = run.ask();
  }
  if (!request) return nullptr;
  run.ask_again(request->id);  // the next `ask` gives it too, if the loop is left before it is told
  x_.resize({request->x.size()});
  std::ranges::copy(request->x, x_.data());
  trial_.id = request->id;
  trial_.x = {x_.data(), x_.size()};
  return &trial_;
}

void Trials::pass() {
  if (current() == nullptr) return;
  if (trial_.solver_->run_->awaits(trial_.id) && !trial_.solver_->done())
    throw std::invalid_argument(support::concat("the trial with id ", trial_.id,
                                                " has not been told: call its tell before going on, with NaN "
                                                "if it failed, or use ask for several at once"));
  trial_.id = 0;
}

}  // namespace ldgbm

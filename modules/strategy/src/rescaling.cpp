#include "ldgbm/strategy/rescaling.hpp"

#include "ldgbm/strategy/parameters.hpp"
#include "ldgbm/support/text.hpp"
#include "scale_check.hpp"

namespace ldgbm::methods::strategy {
namespace {

/// Whether evidence in the measured scaling would say much more than that in the one used.
bool is_stricter(const Scaling& measured, const Scaling& used) {
  const double factor = tuning::rescaling.other_scale;
  const auto covered = [factor](double wanted, double had) { return wanted <= factor * had; };
  return !std::ranges::equal(measured.scale, used.scale, covered) ||
         factor * measured.typical_f < used.typical_f;
}

}  // namespace

bool Rescaling::calls_for_restart(const ScaleCheck& check, const Outcome& outcome, const Incumbent& best,
                                  const Bar& bar) {
  // A search that has stalled in measured scales claims nothing that stricter ones would put to the test.
  const bool promising =
      bar_.beaten_by(best) || (outcome.verdict.converged && is_stricter(check.measured, scaling_));
  if (!bar.beaten_by(best) && !(check.misjudged && promising && !check.running_away)) return false;
  if (++restarts_ > tuning::rescaling.most_restarts) return false;
  scaling_ = check.measured;
  narrowed_ = narrowed_ || check.narrowed;
  had_converged_ = outcome.verdict.converged;
  at_zero_ = outcome.at_floor || (outcome.verdict.converged && best.feasible() && best.value() == 0);
  bar_ = bar;
  if (at_zero_) bar_.value = best.value() - 0.5 * std::abs(best.value());
  return true;
}

Verdict Rescaling::verdict(Verdict verdict, const ScaleCheck& check, const Outcome& outcome,
                           const Incumbent& best) const {
  if (outcome.at_floor) return verdict;
  if (at_zero_ && !verdict.converged && !bar_.beaten_by(best))
    return {true, support::concat("f is 0 to within ", support::rounded(std::abs(best.value()), 2),
                                  ", and rounding or noise allows no more")};
  if (check.running_away)
    return {
        false,
        "x has run far out along a valley in which the variables cancel, and that may lead on to infinity: "
        "try another start, or bounds"};
  if (restarts_ > tuning::rescaling.most_restarts)
    return {false, "f keeps improving each time that the scales of the variables are measured again"};
  const bool confirmed = had_converged_ && !bar_.beaten_by(best);
  if (narrowed_ && verdict.converged && !confirmed &&
      (outcome.by_penalty_function || best.sample().y.size() == 1))
    return {
        false,
        "f has stopped improving, but it is so steep in every variable that a further improvement along a "
        "valley cannot be ruled out. If that is a penalty, lower its weight, or state the constraint"};
  return verdict;
}

void Rescaling::transfer(checkpoint::Archive& archive, std::size_t n) {
  scaling_.transfer(archive, n);
  archive(restarts_, bar_, at_zero_, had_converged_, narrowed_);
}

}  // namespace ldgbm::methods::strategy

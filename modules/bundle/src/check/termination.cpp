#include "termination.hpp"

#include <cmath>

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::methods::bundle {
namespace {

using support::concat;
using support::rounded;

/// The check shows that the descent had not finished.
bool refuted(const Findings& found) {
  return found.end == Descent::Phase::slow ||
         found.check_reduction > tuning::termination.refuting_ftols * found.least() ||
         found.overlooked > stop_slack * found.least() || found.geometry.turned_bound;
}

bool obstructed(const Findings& found) {
  return found.obstructed || found.geometry.enclosed || found.end == Descent::Phase::trapped;
}

/// The values cannot show a reduction as small as ftol.
bool limited(const Findings& found) {
  return found.least_modelled_change > found.ftol || found.geometry.step > 0;
}

/// The cuts rule out a reduction within a whole scale, whatever the basis.
bool certified(const Findings& found) { return found.reduction_within_scale <= stop_slack * found.least(); }

/// They rule it out within one axis length, and gradient sampling has shown the basis to be right.
bool confirmed(const Findings& found) {
  return found.extended && found.geometry.surrounded && found.end == Descent::Phase::stationary &&
         found.geometry.distortion <= tuning::termination.right_basis &&
         found.reduction_within_basis <= stop_slack * found.least();
}

/// Among very many kinks a certificate would cost more than the whole run, so a mild f that has stagnated is
/// given up. That is no evidence of a minimum: a descent also stagnates where the pieces of a maximum tie.
bool stagnated(const Findings& found, double start_value) {
  const Geometry& geometry = found.geometry;
  const bool mild = geometry.steepest <= tuning::termination.mild_slope * std::abs(found.value) &&
                    geometry.distortion <= tuning::termination.no_valley;
  const bool little_left =
      found.reduction_within_scale <=
      tuning::termination.open_share * std::min(std::abs(found.value), start_value - found.value);
  return mild && little_left && geometry.kinked && found.variables >= tuning::termination.many_variables &&
         found.end == Descent::Phase::stationary && found.moves >= tuning::termination.least_moves &&
         found.least() >= tuning::termination.outdated_share * found.worked_to;
}

std::string reason_to_stall(const Findings& found) {
  if (obstructed(found)) return "evaluations fail wherever f might be lower";
  if (found.geometry.step > 0)
    return concat("limited by rounding or terraces: f is level around the best point and then jumps by ",
                  rounded(found.geometry.step, 2), ", too much for an accuracy of ", rounded(found.ftol, 2));
  if (limited(found))
    return concat("limited by ", found.noisy ? "noise or few digits" : "rounding",
                  ": values are uncertain by about ", rounded(found.noise, 2),
                  ", too much for an accuracy of ", rounded(found.ftol, 2));
  if (found.geometry.fails_nearby)
    return "evaluations fail beside the best point, and f may be lower along the border of the failures";
  std::string unproven = concat("f has stopped improving, but a further improvement of more than ",
                                rounded(stop_slack * found.ftol, 2), " cannot be ruled out");
  if (found.geometry.bend == 0 && !found.geometry.one_sided) return unproven;
  return concat(unproven,
                ": it lies against a steep side. If that is a penalty, lower its weight, or state the "
                "constraint as a bound or by a change of variables");
}

}  // namespace

bool TerminationTest::wants_gradient_sampling(const Descent& descent, const Tolerance& tolerance) const {
  if (!tuning::termination.gradient_sampling || !has_decided() || followed_ || descent.precision().noisy())
    return false;
  const bool sluggish =
      mark_ - descent.value() < tuning::termination.sluggish_ftols * descent.least_reduction(tolerance);
  return descent.stall().extended() || descent.phase() != Descent::Phase::stationary || sluggish;
}

bool TerminationTest::fell_to_zero(const Findings& found) const {
  return found.value < tuning::termination.fallen_share * start_value_;
}

// 0 is taken for the floor of f, since no cuts can show a relative accuracy there. If f was as small from the
// start, it must first hold in a basis that fits.
bool TerminationTest::vanished(const Findings& found) const {
  if (std::abs(found.value) > stop_slack * found.ftol) return false;
  if (found.value < 0 && refuted(found)) return false;
  return fell_to_zero(found) || found.geometry.distortion <= tuning::termination.no_valley || fruitless_ > 0;
}

std::optional<std::string> TerminationTest::reason_to_converge(const Findings& found) const {
  if (vanished(found))
    return concat("f is 0 to within ", rounded(stop_slack * found.ftol, 2),
                  ", and a search along every axis found nothing lower");
  // Noisy cuts can agree by chance. So can those from the two sides of a curved valley. They must do so
  // twice.
  const bool repeated = fruitless_ > 0;
  const bool doubtful = concave_ || (found.geometry.distant && !found.geometry.kinked);
  if (refuted(found) || obstructed(found) || limited(found)) return std::nullopt;
  if ((found.noisy || doubtful) && !repeated) return std::nullopt;
  if (found.geometry.bend > (concave_ ? tuning::termination.concave_bend : tuning::termination.convex_bend))
    return std::nullopt;
  const std::string checked = ", and a search along every axis agrees";
  if (certified(found) || confirmed(found))
    return concat("the gradients nearby leave no room for f to improve by more than ",
                  rounded(certified(found) ? found.reduction_within_scale : found.reduction_within_basis, 2),
                  checked);
  return std::nullopt;
}

bool TerminationTest::exhausted(const Findings& found) const {
  const bool spent = limited(found) && !obstructed(found) &&
                     (found.geometry.distortion <= tuning::termination.no_valley || certified(found));
  return (!refuted(found) && fruitless_ >= (spent ? 1 : tuning::termination.most_fruitless)) ||
         sluggish_ >= tuning::termination.most_sluggish;
}

Decision TerminationTest::decide(const Findings& found) {
  using Next = Decision::Next;
  const Geometry& geometry = found.geometry;
  // Kinks take many cuts to learn, which a new descent would lose. A smooth f is quickly learnt again.
  const bool nothing_better = geometry.kinked && geometry.distortion <= tuning::termination.fair_basis &&
                              !geometry.followed &&
                              found.check_reduction < tuning::termination.steps_of_a_check * found.predicted;
  if (found.end == Descent::Phase::slow && nothing_better && !vanished(found)) return {Next::go_on};

  const bool first = !has_decided();
  const double reduction = mark_ - found.value;
  const bool sluggish = reduction <= tuning::termination.sluggish_ftols * found.least();
  if (reduction > tuning::termination.fruitless_ftols * found.least())
    fruitless_ = 0;
  else if (geometry.distortion <= tuning::termination.right_basis)
    ++fruitless_;
  sluggish_ = sluggish ? sluggish_ + 1 : 0;
  mark_ = found.value;
  followed_ = geometry.followed;
  concave_ = concave_ || found.concave;
  changed_ = changed_ || !geometry.flat || found.sloped || found.value != start_value_;

  if (!changed_ && !obstructed(found))
    return {Next::stop, {false, "f never changed, so check that the model reads its input"}};
  if (std::optional<std::string> reason = reason_to_converge(found))
    return {Next::stop, {true, std::move(*reason)}, vanished(found) && fell_to_zero(found)};
  if (!refuted(found) && stagnated(found, start_value_))
    return {Next::stop,
            {false, concat("f has stagnated: no step and no move along an axis improves it by ",
                           rounded(found.ftol, 2),
                           ", but among so many kinks a proof would cost several times the run so far")}};
  if (exhausted(found)) return {Next::stop, {false, reason_to_stall(found)}};
  const bool near_the_end = sluggish || (first && !refuted(found));
  return {near_the_end && !limited(found) && !obstructed(found) ? Next::descend_extended : Next::descend};
}

}  // namespace ldgbm::methods::bundle

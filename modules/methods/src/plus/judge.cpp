#include "judge.hpp"

#include <cmath>

#include "ldgbm/support/text.hpp"

namespace ldgbm::methods::plus {
namespace {

using support::concat;
using support::rounded;

// Distortions. Up to the first, the old frame was the right one. Up to the second, a new one is not worth a
// new metric. Up to the third, no valley lies hidden: the mix of kinks and curves at a minimum gives that
// much.
constexpr double right_frame = 10;
constexpr double fair_frame = 30;
constexpr double no_valley = 100;

// In goals: the gain of a check that refutes a descent, and that of a descent that is fruitless or sluggish.
constexpr double refuting_gain = 5;
constexpr double fruitless_gain = 3;
constexpr double sluggish_gain = 100;
// So many such descents in a row end a run. One fruitless one will do where the values can give no more.
constexpr std::uint64_t most_fruitless = 2;
constexpr std::uint64_t most_sluggish = 8;

// A creeping descent goes on if its check gained less than so many of its steps are expected to.
constexpr double steps_of_a_check = 10;

// f is mild if its steepest slope is within this many times its size. A descent cannot jam on such an f,
// unless on a tie, where it does not move at all.
constexpr double mild_slope = 3;
constexpr std::uint64_t least_moves = 2;
// Its cuts must still rule out a fall by this share of f.
constexpr double open_share = 0.1;
// With fewer variables than this, a certificate is cheap enough to wait for.
constexpr std::size_t many_variables = 10;
// A descent proves nothing of a goal that has since shrunk to this share.
constexpr double outdated_share = 0.1;

// Cuts prove nothing in a valley that may bend by more than this. If f is concave, as beside a curved
// equality, they can agree anywhere along it.
constexpr double convex_bend = 100;
constexpr double concave_bend = 3;

// f that has fallen to this share of its start is not at 0 by chance.
constexpr double fallen_share = 1e-6;

/// The check shows that the descent had not finished.
bool refuted(const Findings& found) {
  return found.end == Descent::Phase::creeping || found.check_gain > refuting_gain * found.least() ||
         found.overlooked > stop_slack * found.least() || found.terrain.turned_bound;
}

bool walled(const Findings& found) {
  return found.walled || found.terrain.enclosed || found.end == Descent::Phase::trapped;
}

/// The values cannot show a fall as small as the accuracy.
bool limited(const Findings& found) { return found.least_modelled_change > found.accuracy; }

/// The cuts rule out a fall within a whole scale, whatever the frame.
bool certified(const Findings& found) { return found.fall_within_scale <= stop_slack * found.least(); }

/// They rule it out within a frame, and gradients taken all around have shown that frame to be right.
bool confirmed(const Findings& found) {
  return found.patient && found.terrain.surrounded && found.end == Descent::Phase::settled &&
         found.terrain.distortion <= right_frame && found.fall_within_frame <= stop_slack * found.least();
}

/// Among very many kinks a certificate would cost more than the whole run. On a mild f, it is enough that
/// the descent has come to rest.
bool at_rest(const Findings& found) {
  const Terrain& terrain = found.terrain;
  const bool mild = terrain.steepest <= mild_slope * std::abs(found.value) && terrain.distortion <= no_valley;
  const bool low_promise = found.fall_within_scale <= open_share * std::abs(found.value);
  return mild && low_promise && terrain.kinked && found.variables >= many_variables &&
         found.end == Descent::Phase::settled && found.moves >= least_moves &&
         found.least() >= outdated_share * found.worked_to;
}

std::string reason_to_stall(const Findings& found) {
  if (walled(found)) return "evaluations fail wherever f might be lower";
  if (limited(found))
    return concat("limited by ", found.noisy ? "noise or few digits" : "rounding",
                  ": values are uncertain by about ", rounded(found.noise, 2),
                  ", too much for an accuracy of ", rounded(found.accuracy, 2));
  if (found.terrain.edged)
    return "evaluations fail beside the best point, and f may be lower along that edge";
  std::string unproven = concat("f has stopped falling, but a further fall of more than ",
                                rounded(stop_slack * found.accuracy, 2), " cannot be ruled out");
  if (found.terrain.bend == 0 && !found.terrain.lopsided) return unproven;
  return concat(unproven,
                ": it lies against a steep side. If that is a penalty, lower its weight, or state the "
                "constraint as a bound or by a change of variables");
}

}  // namespace

bool Judge::wants_thorough_check(const Descent& descent, const Goal& goal) const {
  if (!has_ruled() || followed_ || descent.precision().noisy()) return false;
  const bool sluggish = mark_ - descent.value() < sluggish_gain * descent.least_fall(goal);
  return descent.spell().patient() || descent.phase() != Descent::Phase::settled || sluggish;
}

bool Judge::fell_to_zero(const Findings& found) const { return found.value < fallen_share * start_value_; }

// 0 is taken for the floor of f, since no cuts can show a relative accuracy there. If f was as small from the
// start, it must first hold in a frame that fits.
bool Judge::vanished(const Findings& found) const {
  if (std::abs(found.value) > stop_slack * found.accuracy) return false;
  if (found.value < 0 && refuted(found)) return false;
  return fell_to_zero(found) || found.terrain.distortion <= no_valley || fruitless_ > 0;
}

std::optional<std::string> Judge::proof(const Findings& found) const {
  if (vanished(found))
    return concat("f is 0 to within ", rounded(stop_slack * found.accuracy, 2),
                  ", and a search along every axis found nothing lower");
  // Noisy cuts can agree by chance. So can those from the two sides of a valley that bends. They must do so
  // twice.
  const bool repeated = fruitless_ > 0;
  const bool doubtful = concave_ || (found.terrain.distant && !found.terrain.kinked);
  if (refuted(found) || walled(found) || limited(found)) return std::nullopt;
  if ((found.noisy || doubtful) && !repeated) return std::nullopt;
  if (found.terrain.bend > (concave_ ? concave_bend : convex_bend)) return std::nullopt;
  const std::string checked = ", and a search along every axis agrees";
  if (certified(found) || confirmed(found))
    return concat("the gradients nearby leave no room for f to fall by more than ",
                  rounded(certified(found) ? found.fall_within_scale : found.fall_within_frame, 2), checked);
  if (at_rest(found))
    return concat("f has come to rest: no step gains ", rounded(found.accuracy, 2), checked);
  return std::nullopt;
}

bool Judge::hopeless(const Findings& found) const {
  const bool spent =
      limited(found) && !walled(found) && (found.terrain.distortion <= no_valley || certified(found));
  return (!refuted(found) && fruitless_ >= (spent ? 1 : most_fruitless)) || sluggish_ >= most_sluggish;
}

Ruling Judge::rule(const Findings& found) {
  using Next = Ruling::Next;
  const Terrain& terrain = found.terrain;
  // Kinks take many cuts to learn, which a new descent would lose. A smooth f is quickly learnt again.
  const bool nothing_better = terrain.kinked && terrain.distortion <= fair_frame && !terrain.followed &&
                              found.check_gain < steps_of_a_check * found.expected;
  if (found.end == Descent::Phase::creeping && nothing_better && !vanished(found)) return {Next::go_on};

  const bool first = !has_ruled();
  const double gain = mark_ - found.value;
  const bool sluggish = gain <= sluggish_gain * found.least();
  if (gain > fruitless_gain * found.least())
    fruitless_ = 0;
  else if (terrain.distortion <= right_frame)
    ++fruitless_;
  sluggish_ = sluggish ? sluggish_ + 1 : 0;
  mark_ = found.value;
  followed_ = terrain.followed;
  concave_ = concave_ || found.concave;
  changed_ = changed_ || !terrain.flat || found.sloped || found.value != start_value_;

  if (!changed_ && !walled(found))
    return {Next::stop, {false, "f never changed, so check that the model reads its input"}};
  if (std::optional<std::string> reason = proof(found))
    return {Next::stop, {true, std::move(*reason)}, vanished(found) && fell_to_zero(found)};
  if (hopeless(found)) return {Next::stop, {false, reason_to_stall(found)}};
  const bool near_the_end = sluggish || (first && !refuted(found));
  return {near_the_end && !limited(found) && !walled(found) ? Next::descend_patiently : Next::descend};
}

}  // namespace ldgbm::methods::plus

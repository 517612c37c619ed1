#include "scale_check.hpp"

#include "joint_moves.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/scaling.hpp"
#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/strategy/parameters.hpp"

namespace ldgbm::methods::strategy {
namespace {

/// A distance, and the effect of moving a variable so far.
struct Effect {
  double distance = 0;
  double size = 0;
};

/// What the check knows of a variable.
struct Swing {
  double size;  ///< its distance from 0 or from the start, or its typical size if that is less
  bool tiny;    ///< whether that is far below its typical size
  Ray::Aim aim;
  std::vector<Ray> rays{};  ///< one to each side; none if its derivatives say enough
  Effect first{};
  Effect last{};  ///< the first that reached the aim, or else the furthest if that was still growing
  bool level = false;

  [[nodiscard]] std::optional<double> lowest() const {
    for (const Ray& ray : rays)
      if (ray.lowest()) return ray.lowest();
    return std::nullopt;
  }
};

class ScaleChecker {
 public:
  ScaleChecker(const Outcome& outcome, const Sensitivity& sensitivity, const Problem& problem,
               const Vector& origin, double tolerance)
      : outcome_(outcome),
        sensitivity_(sensitivity),
        problem_(problem),
        origin_(origin),
        x_(sensitivity.at.x),
        yardstick_(problem, sensitivity),
        size_(std::abs(yardstick_.value())),
        slack_share_(stop_slack * std::max(tolerance, tuning::scale_check.least_tolerance)),
        trusted_(outcome.verdict.converged && !outcome.by_penalty_function),
        absolute_(outcome.ftol > 2 * tolerance * size_),
        near_zero_(outcome.verdict.converged && !sensitivity.restoring && (outcome.at_floor || absolute_)),
        aim_(near_zero_ ? aim_near_zero() : usual_aim()) {}

  /// docs/methods.md has the steps in the same order.
  Generator<ScaleCheck> run() {
    if (near_zero_) {
      const double rounding = tuning::scale_check.rounding_share * outcome_.slack / slack_share_;
      const bool exact = co_await is_zero_at_zero(yardstick_, problem_, sensitivity_.typical_x, rounding);
      if (exact) co_return ScaleCheck();
    }
    co_await lay_rays();
    for (bool first = true, open = true; open; first = false) open = co_await advance_rays(first);

    ScaleCheck check{{linalg::zeros(x_.size()), linalg::filled(x_.size(), 1)}};
    near_zero_ ? judge_zero(check) : judge_scales(check);
    const bool is_zero = outcome_.at_floor && !check.misjudged;
    for (std::size_t j = 0; j < x_.size(); ++j) {
      if (swings_[j].level) check.level.push_back(j);
      // What is left of an f that is 0 may well fall further.
      if (const std::optional<double> lowest = swings_[j].lowest(); lowest && !is_zero)
        rescale_at(j, *lowest, check);
    }
    if (near_zero_ ||
        std::ranges::any_of(swings_, [](const Swing& swing) { return swing.lowest().has_value(); }))
      co_return check;

    const Vector& valley = sensitivity_.slopes.valley;
    const std::optional<Vector> lower = co_await follow_power_law(valley, yardstick_, problem_.box, aim_);
    for (std::size_t j = 0; lower && j < x_.size(); ++j)
      if ((*lower)(j) != x_(j)) rescale_at(j, (*lower)(j), check);
    if (!lower && !problem_.has_outputs())
      check.running_away = co_await is_running_away(valley, yardstick_, problem_.box, origin_);
    co_return check;
  }

  /// Those that had little effect, however far they were moved.
  [[nodiscard]] std::vector<std::size_t> idle_variables() const {
    std::vector<std::size_t> idle;
    for (std::size_t j = 0; j < swings_.size() && !near_zero_; ++j)
      if (const Swing& swing = swings_[j];
          swing.last.size == 0 ||
          (swing.last.size < aim_.effect && std::ranges::none_of(swing.rays, &Ray::failed)))
        idle.push_back(j);
    return idle;
  }

 private:
  [[nodiscard]] double typical(std::size_t j) const { return sensitivity_.typical_x(j); }
  [[nodiscard]] double slack() const { return std::max(outcome_.slack, slack_share_ * size_); }

  [[nodiscard]] Ray::Aim usual_aim() const {
    return {std::max(tuning::scale_check.aim_share * size_, tuning::scale_check.aim_slacks * slack()),
            slack()};
  }

  /// The effect beside which f, or the slack of an f that only passes near 0, is within the tolerance.
  /// Squares that are still plunging get more digits, which are cheap and give x as many as other losses do.
  [[nodiscard]] Ray::Aim aim_near_zero() const {
    const double negligible = outcome_.at_floor ? size_ : tuning::scale_check.passing_share * outcome_.slack;
    const double share = slack_share_ * (yardstick_.squares() && absolute_ ? std::sqrt(slack_share_) : 1);
    return {negligible / share, tuning::scale_check.slack_near_zero * size_};
  }

  [[nodiscard]] Swing swing_of(std::size_t j) const {
    double size = x_(j) == 0 ? tuning::ray.least_share * typical(j) : std::min(typical(j), std::abs(x_(j)));
    if (x_(j) != 0 && x_(j) != origin_(j)) size = std::min(size, std::abs(x_(j) - origin_(j)));
    size = std::max(size, problem_.box.least_move(j, x_(j)));
    Swing swing{size, size < tuning::scale_check.tiny_share * typical(j), aim_};
    // A tiny variable may be a 0, which has no size to resolve. It need only show where it begins to matter.
    if (near_zero_ && swing.tiny) swing.aim.effect = tuning::scale_check.aim_slacks * aim_.slack;
    return swing;
  }

  Generator<> lay_rays() {
    std::vector<std::size_t> without_slope;
    for (std::size_t j = 0; j < x_.size(); ++j) {
      Swing& swing = swings_.emplace_back(swing_of(j));
      const double distance = near_zero_ || !trusted_ ? swing.size : typical(j);
      const std::optional<double> predicted = yardstick_.predicted_effect(j, distance);
      swing.first = swing.last = {distance, predicted.value_or(0)};
      if (predicted == 0.0) without_slope.push_back(j);
      if (trusted_ && predicted > 0.0 && predicted >= swing.aim.effect) continue;

      const double share = near_zero_ ? tuning::scale_check.share_near_zero : tuning::sensitivity.probe_share;
      const double furthest = std::min(tuning::ray.furthest * typical(j),
                                       tuning::ray.horizon * std::max(1.0, linalg::max_abs(origin_)));
      for (const double side : {-1, 1}) {
        const double limit = problem_.box.clamp(j, x_(j) + side * furthest);
        swing.rays.emplace_back(x_(j), side * share * distance, limit, limit != x_(j) + side * furthest);
      }
    }
    const bool idle = co_await are_idle(without_slope, yardstick_, problem_.box, sensitivity_.typical_x);
    for (std::size_t k = 0; idle && k < without_slope.size(); ++k) swings_[without_slope[k]].rays.clear();
  }

  /// One batch, with the next value of every open ray. Returns false if there is none.
  Generator<bool> advance_rays(bool first) {
    std::vector<Move> moves;
    std::vector<Ray*> open;
    for (std::size_t j = 0; j < x_.size(); ++j) {
      for (Ray& ray : swings_[j].rays) {
        const std::optional<double> to = ray.next();
        if (to) moves.push_back({j, *to});
        if (to) open.push_back(&ray);
      }
    }
    if (moves.empty()) co_return false;
    const std::vector<Response> responses = co_await yardstick_.after(moves);
    for (std::size_t k = 0; k < moves.size(); ++k) {
      Swing& swing = swings_[moves[k].j];
      open[k]->take(responses[k], swing.aim);
      swing.level = swing.level || (first && responses[k].effect <= sensitivity_.threshold(0));
    }
    for (Swing& swing : swings_)
      if (!swing.rays.empty()) note_effect(swing, first);
    co_return true;
  }

  void note_effect(Swing& swing, bool first) const {
    const bool upwards = swing.rays[1].effect() >= swing.rays[0].effect();
    const Ray& stronger = swing.rays[upwards ? 1 : 0];
    Ray& weaker = swing.rays[upwards ? 0 : 1];
    // Once f has risen on both sides there is no fall to find, and one side shows the scale.
    if (std::min(weaker.rise(), stronger.rise()) > aim_.slack) weaker.close();
    const Effect effect{stronger.distance(), stronger.effect()};
    if (first) swing.first = swing.last = effect;
    if (swing.last.size >= swing.aim.effect) return;
    swing.last = effect.size >= swing.aim.effect || (stronger.growing() && effect.size > aim_.slack)
                     ? effect
                     : Effect();
  }

  /// The distance over which a variable has this effect, but no further than it was seen to act.
  [[nodiscard]] double distance_for(std::size_t j, double effect) const {
    const Swing& swing = swings_[j];
    if (!(swing.last.size > 0)) return typical(j);
    if (swing.last.size < aim_.effect) return swing.last.distance;
    const double shortfall = effect / swing.last.size;
    const double by_slope = yardstick_.squares() && shortfall < 1 ? std::sqrt(shortfall) : shortfall;
    return std::min(swing.last.distance * (swing.rays.empty() ? by_slope : stretch_for(shortfall)),
                    problem_.box.width(j));
  }

  /// A scale that is too long may be why there is no certificate. It does no harm to one, unless the
  /// differences were too wide, or the back-offs from the constraints, which are shares of it too.
  [[nodiscard]] double least_harmless_share() const {
    const double spacing = sensitivity_.slopes.spacing;
    if (!trusted_) return 1 / tuning::scale_check.too_long;
    if (spacing > tuning::scale_check.wide_spacing) return spacing;
    return sensitivity_.restoring ? tuning::scale_check.share_beside_backoffs : 0;
  }

  /// A scale is too short if the variable can change f by only a small share within it.
  void judge_scales(ScaleCheck& check) const {
    const double least = least_harmless_share();
    for (std::size_t j = 0; j < x_.size(); ++j) {
      const double measured = distance_for(j, std::max(size_, tuning::scale_check.clear_of_slack * slack()));
      // In a good fit every variable changes f by more than itself over a small share of its size.
      // So does each of a sparse problem, alone, where all may go far together.
      const bool good_fit =
          yardstick_.squares() || problem_.sparse() || (trusted_ && !sensitivity_.restoring);
      const bool too_long = measured < least * typical(j) && (swings_[j].tiny || !good_fit);
      check.narrowed = check.narrowed || (too_long && !swings_[j].tiny);
      check.misjudged = check.misjudged || too_long || measured > tuning::scale_check.too_short * typical(j);
      set_scale(j, x_(j),
                too_long ? tuning::scale_check.room * measured : std::max(measured, swings_[j].size), check);
    }
  }

  /// f is 0 if it is negligible beside the effect of each variable, over that variable's own size. Those that
  /// are tiny may be zeros, unless all are.
  void judge_zero(ScaleCheck& check) const {
    // The local solver has looked for gentler directions only if its scales suited some variable.
    double suited = 0;
    for (std::size_t j = 0; j < x_.size(); ++j)
      suited =
          std::max(suited, std::min(1.0, tuning::scale_check.suited_ratio * swings_[j].size / typical(j)));
    bool any_effect = false;
    bool any_resolved = false;
    double& typical_f = check.measured.typical_f;
    for (std::size_t j = 0; j < x_.size(); ++j) {
      const Swing& swing = swings_[j];
      const double effect = tuning::scale_check.typical_share * swing.first.size;
      const bool resolved =
          swing.first.size * suited * suited >= tuning::scale_check.resolved_share * aim_.effect;
      any_effect = any_effect || swing.last.size > 0;
      any_resolved = any_resolved || resolved;
      check.misjudged = check.misjudged || (!resolved && !swing.tiny && swing.last.size > 0);
      if ((resolved || !swing.tiny) && effect > 0) typical_f = std::min(typical_f, effect);
      const double acting = resolved ? 0 : std::min(distance_for(j, aim_.effect), swing.last.distance);
      set_scale(j, x_(j), swing.last.size > 0 ? std::max(swing.size, acting) : typical(j), check);
    }
    // An f that has gone below 0 has no floor there.
    if ((any_effect && !any_resolved) || (outcome_.at_floor && yardstick_.value() < 0)) {
      check.misjudged = true;
      typical_f = std::min(typical_f, size_);
    }
  }

  /// f has fallen where variable j has this value.
  void rescale_at(std::size_t j, double lowest, ScaleCheck& check) const {
    const double moved = std::abs(lowest - x_(j));
    set_scale(j, lowest, lowest == 0 ? moved : std::min(moved, std::abs(lowest)), check);
    check.misjudged = true;
  }

  /// A variable that is many scales from 0 is measured from where it is.
  static void set_scale(std::size_t j, double value, double scale, ScaleCheck& check) {
    scale = std::max(scale, tuning::scale_check.least_scale * std::abs(value));
    check.measured.scale(j) = nearest_power_of_two(scale);
    check.measured.origin(j) = std::abs(value) > tuning::scaling.harmless_ratio * scale ? value : 0;
  }

  const Outcome& outcome_;
  const Sensitivity& sensitivity_;
  const Problem& problem_;
  const Vector& origin_;
  const Vector& x_;
  Yardstick yardstick_;
  double size_;         // of f
  double slack_share_;  // the relative accuracy of a verdict
  bool trusted_;        // whether a model that suited the problem has given a certificate
  bool absolute_;       // whether ftol was set by a typical change of f, and not by f
  bool near_zero_;      // whether the verdict rests on such a change
  Ray::Aim aim_;
  std::vector<Swing> swings_;
};

/// The outcome's point, with the `idle` variables and those that have fallen to 0 back at their start.
/// Nothing if f fails there.
Generator<std::optional<Sensitivity>> lifted(Sensitivity there, const std::vector<std::size_t>& idle,
                                             const Problem& problem, const Vector& origin) {
  Vector x = there.at.x;
  for (std::size_t j = 0; j < x.size(); ++j)
    if (std::abs(x(j)) < tuning::scale_check.tiny_share * std::abs(origin(j))) x(j) = origin(j);
  // If all are idle, as under a dummy objective, none is hiding another.
  for (std::size_t k = 0; k < idle.size() && idle.size() < x.size(); ++k) x(idle[k]) = origin(idle[k]);
  if (x == there.at.x) co_return std::nullopt;
  std::optional<Start> start = co_await start_at(std::move(x), problem);
  if (!start) co_return std::nullopt;
  there.at = {std::move(start->x), std::move(start->y)};
  there.slopes = {.multipliers = there.slopes.multipliers};
  co_return there;
}

}  // namespace

Generator<ScaleCheck> check_scales(const Outcome& outcome, const Sensitivity& sensitivity,
                                   const Problem& problem, const Vector& origin, double tolerance) {
  ScaleChecker checker(outcome, sensitivity, problem, origin, tolerance);
  ScaleCheck check = co_await checker.run();
  const std::vector<std::size_t> idle = checker.idle_variables();
  if (check.misjudged || idle.empty()) co_return check;

  // A factor of 0 hides the parameters of all that it multiplies, and a variable on a plateau may do the
  // same. So they are moved once more, with neither. All that counts of that is a lower point, which needs
  // its scales.
  const std::optional<Sensitivity> there = co_await lifted(sensitivity, idle, problem, origin);
  if (!there) co_return check;
  ScaleChecker second(outcome, *there, problem, origin, tolerance);
  ScaleCheck again = co_await second.run();
  if (again.misjudged) check.measured = std::move(again.measured);
  co_return check;
}

}  // namespace ldgbm::methods::strategy

#include "stop_rule.hpp"

#include <cmath>

#include "ldgbm/support/text.hpp"

namespace ldgbm::methods::plus {

using support::concat;
using support::rounded;

namespace {

constexpr double appreciable = 0.01;
constexpr double unit_share = 0.1;

}  // namespace

double StopRule::accuracy(double tolerance, double value) const {
  return tolerance * (std::abs(value) + unit_);
}

double StopRule::goal(double tolerance, double value, const Precision& precision) const {
  return std::max(accuracy(tolerance, value), precision.least_change());
}

void StopRule::record_gradient(const Vector& x, double step_length, double gradient_length) {
  path_ += step_length;
  if (gradient_length > 0 && (path_ > appreciable * length(x) || unit_ == 0)) {
    // The smaller of two, since one may have been taken far up a steep side.
    unit_ = unit_share * length(x) *
            (last_length_ > 0 ? std::min(gradient_length, last_length_) : gradient_length);
    path_ = 0;
    probed_ = false;
  }
  last_length_ = gradient_length;
}

std::optional<double> StopRule::unit_probe(const Vector& x, double value, const Precision& precision) const {
  const bool hard = quiet_ > window(precision) && satisfied_ == 0;
  return hard && !probed_ && std::abs(value) < unit_ ? std::optional(appreciable * length(x)) : std::nullopt;
}

void StopRule::record_unit_probe(double rise) {
  // A steep wall may stand that near, so the unit grows only so far.
  if (rise < linalg::infinity) unit_ = std::clamp(unit_share * rise / appreciable, unit_, 1e6 * unit_);
  probed_ = true;
}

void StopRule::record_value(double value, double goal) {
  ++quiet_;
  ++iterations_;
  if (mark_ - value <= goal) return;
  mark_ = value;
  before_spell_ = iterations_;
  quiet_ = satisfied_ = restarts_ = 0;
}

std::uint64_t StopRule::window(const Precision& precision) const {
  // A run that has needed many iterations is one that gains slowly, so it gets longer to show that it still
  // does.
  const double usual = (3 + 1.5 * std::sqrt(n_)) * (precision.noisy() ? 1.5 : 1);
  return static_cast<std::uint64_t>(std::max(usual, 0.06 * static_cast<double>(before_spell_)));
}

StopRule::Advice StopRule::advise(const Proposal& proposal, bool certain, const Precision& precision) const {
  const bool settled = certain || (quiet_ >= window(precision) && satisfied_ >= 2);
  if (settled) {
    // A wall is a guess, and noisy cuts can agree by chance, as can distant ones where f is not convex.
    // Each must hold again in a new model.
    const bool doubtful = precision.noisy() || (concave_ && proposal.radius > 1e-3);
    const std::uint64_t needed = proposal.walled ? 2 : doubtful ? 1 : 0;
    return restarts_ >= needed ? Advice::check : Advice::restart;
  }
  // A polyhedral f may take n null steps to show all its pieces.
  const double pieces = std::min(n_, static_cast<double>(affordable_dimension));
  const bool hopeless =
      static_cast<double>(quiet_) > 30 + 2 * pieces + static_cast<double>(window(precision));
  if (!hopeless && proposal.descent < linalg::infinity) return Advice::go_on;
  return restarts_ >= 2 ? Advice::give_up : Advice::restart;
}

void StopRule::record_restart() {
  quiet_ = satisfied_ = 0;
  ++restarts_;
}

void StopRule::reopen() {
  finished_.reset();
  quiet_ = satisfied_ = restarts_ = 0;
}

std::optional<Verdict> StopRule::verdict(double tolerance, double value, const Proposal& proposal,
                                         const Precision& precision) const {
  if (!finished_ || tolerance < *finished_) return std::nullopt;
  const double wanted = accuracy(tolerance, value);
  if (proposal.walled || proposal.descent == linalg::infinity)
    return Verdict{false, "evaluations fail wherever f might be lower"};
  const bool blurred = precision.noisy() && proposal.uncertainty > 0.1 * precision.slope() &&
                       proposal.uncertainty * appreciable > wanted;
  if (precision.least_modelled_change() > wanted || blurred)
    return Verdict{false, concat("limited by ", precision.noisy() ? "noise or few digits" : "rounding",
                                 ": values are uncertain by about ", rounded(precision.noise(), 2),
                                 ", too much for an accuracy of ", rounded(wanted, 2))};
  if (!checked_)
    return Verdict{false, concat("the model still expects f to fall by ", rounded(proposal.descent, 2),
                                 ", but no step gains ", rounded(wanted, 2))};
  return Verdict{true, concat("neither the model nor any axis offers a fall of ", rounded(wanted, 2),
                              "; gradients within ", rounded(proposal.radius, 2), " combine to the norm ",
                              rounded(proposal.stationarity, 2))};
}

void StopRule::transfer(checkpoint::Archive& archive) {
  archive(concave_, probed_, unit_, path_, last_length_, mark_, iterations_, before_spell_, quiet_,
          satisfied_, restarts_, finished_, checked_);
}

}  // namespace ldgbm::methods::plus

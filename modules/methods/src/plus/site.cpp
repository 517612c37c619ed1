#include "site.hpp"

namespace ldgbm::methods::plus {
namespace {

// A gradient nearer x than this share of the step adds little to the model.
constexpr double nearest_share = 0.1;

// As multiples of the best step. Just past it lies the piece of f that stopped the descent. A cheap gradient
// is not worth a value of its own, so the best point itself will do.
constexpr double just_past = 1.05;
constexpr double near_enough = 0.7;
// The next point in hand may be too far past.
constexpr double furthest_past = 2;

// Where f has risen this many times more than it was expected to fall, a gradient says nothing about x.
constexpr double steep_rise = 1e3;

}  // namespace

Site choose_site(const Line& line, const Vector& x, const Proposal& proposal, const Box& box,
                 const SitePlan& plan) {
  const Sample best = line.best();
  const double nearest = plan.nearness * nearest_share;
  const double wanted =
      plan.smooth ? best.t : std::max((plan.cheap ? near_enough : just_past) * best.t, nearest);
  Sample sample = line.first_from(wanted);
  const bool steep = sample.value - line.samples().front().value > steep_rise * sample.t * proposal.descent;
  if (steep) {
    const bool null_step = best.t == 0 && line.bracketed() && line.after_best().value < linalg::infinity;
    sample = null_step ? line.after_best() : best;
  }
  const double t = plan.cheap ? sample.t : std::min(sample.t, furthest_past * wanted);
  return {.y = box.along(x, t, proposal.direction),
          .value = t == sample.t ? std::optional(sample.value) : std::nullopt,
          .span = t * linalg::max_abs(proposal.direction),
          .length = t * linalg::norm(proposal.direction),
          .expected = t * proposal.descent};
}

}  // namespace ldgbm::methods::plus

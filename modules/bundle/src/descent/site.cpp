#include "site.hpp"
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

Site choose_site(const Line& line, const Vector& x, const Direction& direction, const Box& box,
                 const SiteSettings& settings) {
  const LineSample best = line.best();
  const double nearest = settings.first_trial * tuning::site.nearest_share;
  const double wanted =
      settings.smooth
          ? best.t
          : std::max((settings.cheap ? tuning::site.near_enough : tuning::site.just_past) * best.t, nearest);
  LineSample sample = line.first_from(wanted);
  if (sample.value - line.samples().front().value >
      tuning::site.steep_rise * sample.t * direction.predicted) {
    const bool null_step = best.t == 0 && line.bracketed() && line.after_best().value < infinity;
    sample = null_step ? line.after_best() : best;
  }
  const double t = settings.cheap ? sample.t : std::min(sample.t, tuning::site.furthest_past * wanted);
  return {.y = box.along(x, t, direction.d),
          .value = t == sample.t ? std::optional(sample.value) : std::nullopt,
          .span = t * linalg::max_abs(direction.d),
          .length = t * linalg::norm(direction.d),
          .predicted = t * direction.predicted};
}

}  // namespace ldgbm::methods::bundle

#include "output_bundles.hpp"

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

using linalg::along;
using linalg::dot;

// The bundles together have room for this many entries of gradients.
constexpr std::size_t most_cut_slopes = 1'000'000;
// In a sparse problem no output has more cuts than this.
constexpr std::size_t most_sparse_cuts = 24;

double rounding_of(double value, View gradient, View x) {
  return linalg::epsilon * (std::abs(value) + linalg::norm(linalg::entrywise_product(gradient, x)));
}

}  // namespace

double OutputBundles::OutputBundle::error(const StoredCut& cut, double output) const {
  return std::max(std::abs(output - cut.level), concavity * cut.distance * cut.distance);
}

void OutputBundles::OutputBundle::compare(const StoredCut& cut, const StoredCut& other, View scales) {
  const Vector away = along(other.site, -1, cut.site);
  const double above = cut.value + dot(cut.gradient, away) - other.value;
  const double rounding = rounding_of(cut.value, cut.gradient, cut.site);
  const double distance = euclidean_length_of(away, scales);
  if (!(std::abs(above) > tuning::output_bundles.clear_of_errors * (cut.uncertainty * distance + rounding)))
    return;
  (above > 0 ? seen_above : seen_below) = true;
  if (above / (distance * distance) < infinity)
    concavity = std::max(concavity, above / (distance * distance));
}

/// Of output i, if so many have kinks.
std::size_t OutputBundles::capacity(std::size_t i, std::size_t kinked) const {
  if (pattern_.sparse())
    return std::min(pattern_.size_of(i, n_) + tuning::output_bundles.spare_sparse_cuts, most_sparse_cuts);
  return std::clamp<std::size_t>(most_cut_slopes / (n_ * std::max<std::size_t>(kinked, 1)), 2,
                                 n_ + tuning::output_bundles.spare_cuts);
}

void OutputBundles::change_pattern(Pattern pattern) {
  // A pattern only grows. The cuts of an output that has gained variables were wrong in those.
  for (std::size_t i = 0; i < bundles_.size(); ++i)
    if (pattern.size_of(i, n_) != pattern_.size_of(i, n_)) bundles_[i] = {.kinked = true};
  pattern_ = std::move(pattern);
}

/// By the step from the last site to this one.
void OutputBundles::find_kinks(const Sample& site, const Jacobian& jacobian, const Sample& at) {
  const Vector step = along(site.x, -1, site_.x);
  const Vector back = along(at.x, -1, site.x);
  for (std::size_t i = 0; i < bundles_.size(); ++i) {
    OutputBundle& bundle = bundles_[i];
    if (bundle.cuts.empty() || bundle.kinked) continue;
    const double before = pattern_.row(i, bundle.cuts.back().gradient).times(step);
    const double after = jacobian.row(i).times(step);
    const double change = std::abs(after - before);
    const double residual = site.y(i) - site_.y(i) - 0.5 * (before + after);
    const double usual = tuning::output_bundles.kinked_error * change +
                         tuning::output_bundles.least_kinked_error * std::abs(before);
    bundle.kinked = std::abs(residual) > usual + linalg::epsilon * std::abs(site.y(i));
    if (bundle.kinked || !pattern_.sparse()) continue;
    // One of thousands is sure to swing evenly about its kink, which passes that test. But then both cuts
    // meet the iterate, where those of a parabola miss any point by a quarter of the change, together.
    const double misses = std::abs(bundle.cuts.back().level - at.y(i)) +
                          std::abs(site.y(i) + jacobian.row(i).times(back) - at.y(i));
    bundle.kinked = change > std::abs(before) && misses < tuning::output_bundles.kinked_error * change;
  }
}

void OutputBundles::add(const Sample& site, const Jacobian& jacobian, const CheckPoint& check_point,
                        const Sample& at, View scales) {
  find_kinks(site, jacobian, at);
  site_ = site;
  ++added_;

  const auto kinked = static_cast<std::size_t>(std::ranges::count_if(bundles_, &OutputBundle::kinked));
  for (std::size_t i = 0; i < bundles_.size(); ++i) {
    const std::size_t room = capacity(i, kinked);
    const linalg::Row row = jacobian.row(i);
    const Vector own_site = row.gather(site.x);
    const Vector own_scales = row.gather(scales);
    OutputBundle& bundle = bundles_[i];
    // The errors of its derivatives add up at random at the check point, and may all add up over a scale.
    const double root = std::sqrt(static_cast<double>(row.size()));
    const double rounding = rounding_of(site.y(i), row.values, own_site);
    const double residual = std::abs(check_point.residuals(i));
    const double bend = residual > tuning::output_bundles.clear_of_errors * root * rounding
                            ? residual / (root * check_point.spacing * check_point.spacing)
                            : 0;
    bundle.bend = std::max(bundle.bend, std::min(bend, bundle.last_bend));
    bundle.last_bend = bend;
    const double uncertainty =
        std::max(root * residual, linalg::epsilon * std::abs(site.y(i))) / check_point.spacing;
    // Among thousands of outputs, some differences always straddle a kink. Such a cut belongs to neither
    // side.
    const double norm = linalg::norm(linalg::entrywise_product(row.values, own_scales));
    const bool straddles = residual > tuning::output_bundles.straddling_error * check_point.spacing * norm;
    if (pattern_.sparse() && straddles && bundle.kinked && bundle.cuts.size() > 1) continue;
    // A small bundle must not lose its last cut of one piece to many copies of another.
    const auto is_copy = [&](const StoredCut& cut) {
      return linalg::norm(linalg::entrywise_product(along(cut.gradient, -1, row.values), own_scales)) <=
             tuning::output_bundles.copy_share * norm;
    };
    if (pattern_.sparse()) std::erase_if(bundle.cuts, is_copy);
    const auto error = [&](const StoredCut& cut) { return bundle.error(cut, at.y(i)); };
    while (bundle.cuts.size() >= (bundle.kinked ? room : std::min(room, tuning::output_bundles.trial_cuts)))
      bundle.cuts.erase(std::ranges::max_element(bundle.cuts, {}, error));
    StoredCut cut{linalg::copy_of(row.values), own_site, site.y(i), uncertainty};
    bundle.concavity *= tuning::output_bundles.concavity_memory;
    for (const StoredCut& old : bundle.cuts) {
      bundle.compare(old, cut, own_scales);
      bundle.compare(cut, old, own_scales);
    }
    bundle.cuts.push_back(std::move(cut));
    // `move` measures it again among the cuts that are left. The few of a sparse problem may all pass through
    // the iterate by chance, and would block its way.
    if (!pattern_.sparse()) bundle.concavity = 0;
  }
  move(at, scales);
}

bool OutputBundles::on_trial() const { return added_ <= tuning::output_bundles.trial_cuts; }

void OutputBundles::move(const Sample& to, View scales) {
  for (std::size_t i = 0; i < bundles_.size(); ++i) {
    OutputBundle& bundle = bundles_[i];
    if (bundle.cuts.empty()) continue;
    const linalg::Row row = pattern_.row(i, bundle.cuts[0].gradient);
    const Vector own_x = row.gather(to.x);
    const Vector own_scales = row.gather(scales);
    for (StoredCut& cut : bundle.cuts) {
      const Vector away = along(own_x, -1, cut.site);
      cut.level = cut.value + dot(cut.gradient, away);
      cut.distance = euclidean_length_of(away, own_scales);
      const double above = (cut.level - to.y(i)) / (cut.distance * cut.distance);
      if (above < infinity) bundle.concavity = std::max(bundle.concavity, above);
    }
  }
}

Facets OutputBundles::facets(View y) const {
  Facets all(bundles_.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!bundles_[i].kinked && !on_trial()) continue;
    for (const StoredCut& cut : bundles_[i].cuts)
      all[i].push_back({cut.gradient.data(), bundles_[i].error(cut, y[i])});
  }
  return all;
}

Facets OutputBundles::safe_facets(View y, double distance) const {
  Facets all(bundles_.size());
  for (std::size_t i = 0; i < all.size(); ++i)
    for (const StoredCut& cut : bundles_[i].cuts) {
      const double by_chance =
          bundles_[i].bend / tuning::output_bundles.curvature_shown * cut.distance * cut.distance;
      all[i].push_back({cut.gradient.data(),
                        std::max(std::abs(y[i] - cut.level), by_chance) + distance * cut.uncertainty});
    }
  return all;
}

bool OutputBundles::convex(View multipliers) const {
  for (std::size_t i = 0; i < bundles_.size(); ++i)
    if (multipliers[i] != 0 && (multipliers[i] > 0 ? bundles_[i].seen_above : bundles_[i].seen_below))
      return false;
  return true;
}

Vector OutputBundles::of_smooth(Vector multipliers) const {
  for (std::size_t i = 0; i < bundles_.size(); ++i)
    if (bundles_[i].kinked) multipliers(i) = 0;
  return multipliers;
}

void OutputBundles::transfer(checkpoint::Archive& archive) {
  archive(site_, added_);
  for (std::size_t i = 0; i < bundles_.size(); ++i) {
    OutputBundle& bundle = bundles_[i];
    const std::size_t size = pattern_.size_of(i, n_);
    archive(bundle.kinked, bundle.concavity, bundle.bend, bundle.last_bend, bundle.seen_above,
            bundle.seen_below);
    const std::size_t count = archive.length(bundle.cuts.size(), most_cut_slopes);
    for (std::size_t k = 0; k < count; ++k) {
      if (archive.reading()) bundle.cuts.push_back({linalg::zeros(size), linalg::zeros(size)});
      StoredCut& cut = bundle.cuts[k];
      archive(cut.gradient, cut.site, cut.value, cut.uncertainty, cut.level, cut.distance);
    }
  }
}

}  // namespace ldgbm::methods::sqp

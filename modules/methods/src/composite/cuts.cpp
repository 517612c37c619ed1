#include "cuts.hpp"

#include "sizes.hpp"

namespace ldgbm::methods::composite {
namespace {

using linalg::along;
using linalg::dot;

// Until this many Jacobians have been seen, every output may have kinks.
constexpr std::size_t trial_cuts = 4;

// The mean of two slopes gives the change of a parabola exactly. An output has a kink if that is out by this
// share of their difference, and by this share of the change, which errors of the slopes do not explain.
constexpr double kinked_miss = 0.07;
constexpr double least_kinked_miss = 1e-5;

// A bundle has room for n cuts and some spare ones, and all together for this many slopes.
constexpr std::size_t most_cut_slopes = 1'000'000;
constexpr std::size_t spare_cuts = 10;

// A cut passes clearly to one side of a value beyond this many times its errors.
constexpr double clear_of_doubt = 10;

// The share of the concavity that is still assumed one Jacobian later.
constexpr double concavity_memory = 0.9;

// A witness shows about this share of the largest curvature.
constexpr double bend_shown = 0.5;

double rounding_of(double value, View slopes, View x) {
  return linalg::epsilon * (std::abs(value) + linalg::norm(linalg::entrywise_product(slopes, x)));
}

}  // namespace

double Cuts::Bundle::error(const Cut& cut, double output) const {
  return std::max(std::abs(output - cut.level), concavity * cut.distance * cut.distance);
}

void Cuts::Bundle::compare(const Cut& cut, const Cut& other, View sizes) {
  const Vector away = along(other.foot, -1, cut.foot);
  const double above = cut.value + dot(cut.slopes, away) - other.value;
  const double rounding = rounding_of(cut.value, cut.slopes, cut.foot);
  if (std::abs(above) > clear_of_doubt * (cut.doubt * euclidean_length_of(away, sizes) + rounding))
    (above > 0 ? seen_above : seen_below) = true;
}

std::size_t Cuts::capacity() const {
  const auto kinked = static_cast<std::size_t>(std::ranges::count_if(bundles_, &Bundle::kinked));
  return std::clamp<std::size_t>(most_cut_slopes / (n_ * std::max<std::size_t>(kinked, 1)), 2,
                                 n_ + spare_cuts);
}

void Cuts::add(const Reading& foot, const Jacobian& jacobian, const Witness& witness, const Reading& at,
               View sizes) {
  const Vector step = along(foot.x, -1, foot_.x);
  for (std::size_t i = 0; added_ > 0 && i < bundles_.size(); ++i) {
    const double before = dot(bundles_[i].cuts.back().slopes, step);
    const double after = dot(jacobian[i], step);
    const double miss = foot.y(i) - foot_.y(i) - 0.5 * (before + after);
    const double usual = kinked_miss * std::abs(after - before) + least_kinked_miss * std::abs(before);
    bundles_[i].kinked = bundles_[i].kinked || std::abs(miss) > usual + linalg::epsilon * std::abs(foot.y(i));
  }
  foot_ = foot;
  ++added_;

  const std::size_t room = capacity();
  for (std::size_t i = 0; i < bundles_.size(); ++i) {
    Bundle& bundle = bundles_[i];
    const auto error = [&](const Cut& cut) { return bundle.error(cut, at.y(i)); };
    while (bundle.cuts.size() >= (bundle.kinked ? room : std::min(room, trial_cuts)))
      bundle.cuts.erase(std::ranges::max_element(bundle.cuts, {}, error));
    // The errors of n slopes add up at random at the witness, and may all add up over a size.
    const double root = std::sqrt(static_cast<double>(n_));
    const double rounding = rounding_of(foot.y(i), jacobian[i], foot.x);
    const double miss = std::abs(witness.misses(i));
    const double bend =
        miss > clear_of_doubt * root * rounding ? miss / (root * witness.spacing * witness.spacing) : 0;
    bundle.bend = std::max(bundle.bend, std::min(bend, bundle.last_bend));
    bundle.last_bend = bend;
    const double doubt = std::max(root * miss, linalg::epsilon * std::abs(foot.y(i))) / witness.spacing;
    Cut cut{linalg::copy_of(jacobian[i]), foot.x, foot.y(i), doubt};
    for (const Cut& old : bundle.cuts) {
      bundle.compare(old, cut, sizes);
      bundle.compare(cut, old, sizes);
    }
    bundle.cuts.push_back(std::move(cut));
    bundle.concavity *= concavity_memory;
  }
  move(at, sizes);
}

bool Cuts::on_trial() const { return added_ <= trial_cuts; }

void Cuts::move(const Reading& to, View sizes) {
  for (std::size_t i = 0; i < bundles_.size(); ++i) {
    Bundle& bundle = bundles_[i];
    for (Cut& cut : bundle.cuts) {
      const Vector away = along(to.x, -1, cut.foot);
      cut.level = cut.value + dot(cut.slopes, away);
      cut.distance = euclidean_length_of(away, sizes);
      const double above = (cut.level - to.y(i)) / (cut.distance * cut.distance);
      if (above < infinity) bundle.concavity = std::max(bundle.concavity, above);
    }
  }
}

Facets Cuts::facets(View y) const {
  Facets all(bundles_.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!bundles_[i].kinked && !on_trial()) continue;
    for (const Cut& cut : bundles_[i].cuts)
      all[i].push_back({cut.slopes.data(), bundles_[i].error(cut, y[i])});
  }
  return all;
}

Facets Cuts::safe_facets(View y, double distance) const {
  Facets all(bundles_.size());
  for (std::size_t i = 0; i < all.size(); ++i)
    for (const Cut& cut : bundles_[i].cuts) {
      const double by_chance = bundles_[i].bend / bend_shown * cut.distance * cut.distance;
      all[i].push_back(
          {cut.slopes.data(), std::max(std::abs(y[i] - cut.level), by_chance) + distance * cut.doubt});
    }
  return all;
}

bool Cuts::convex(View multipliers) const {
  for (std::size_t i = 0; i < bundles_.size(); ++i)
    if (multipliers[i] != 0 && (multipliers[i] > 0 ? bundles_[i].seen_above : bundles_[i].seen_below))
      return false;
  return true;
}

Vector Cuts::of_smooth(Vector multipliers) const {
  for (std::size_t i = 0; i < bundles_.size(); ++i)
    if (bundles_[i].kinked) multipliers(i) = 0;
  return multipliers;
}

void Cuts::transfer(checkpoint::Archive& archive) {
  archive(foot_, added_);
  for (Bundle& bundle : bundles_) {
    archive(bundle.kinked, bundle.concavity, bundle.bend, bundle.last_bend, bundle.seen_above,
            bundle.seen_below);
    const std::size_t count = archive.length(bundle.cuts.size(), most_cut_slopes);
    checkpoint::Archive::require((count > 0) == (added_ > 0), "an output has no cut");
    for (std::size_t k = 0; k < count; ++k) {
      if (archive.reading()) bundle.cuts.push_back({linalg::zeros(n_), linalg::zeros(n_)});
      Cut& cut = bundle.cuts[k];
      archive(cut.slopes, cut.foot, cut.value, cut.doubt, cut.level, cut.distance);
    }
  }
}

}  // namespace ldgbm::methods::composite

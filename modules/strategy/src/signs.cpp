#include "signs.hpp"

namespace ldgbm::methods::strategy {
namespace {

// The noise is measured within this many points, along a line that moves every variable.
constexpr std::uint64_t first_points = 40;

// Distances are shares of each variable's size. Within the first, this share of f is no effect of a slope,
// unless the next point shows the same one, to within the last share.
constexpr double very_near = 1e-7;
constexpr double heavy_noise = 1e-5;
constexpr double same_slope = 0.1;

// Six digits show a move this long.
constexpr double terrace_width = 2e-4;

}  // namespace

bool Signs::watching() const { return seen_ < first_points; }

void Signs::see_beside(double distance, double change, double value) {
  if (change == 0 && distance > terrace_width) blurred_ = true;
  if (distance > very_near || distance == 0) return;
  const double slope = change / distance;
  if (first_slope_ != 0 && std::abs(slope - first_slope_) > same_slope * std::abs(first_slope_))
    blurred_ = true;
  if (first_slope_ != 0) seen_ = first_points;
  if (std::abs(change) > heavy_noise * std::abs(value)) first_slope_ = slope;
}

void Signs::see(const Problem& origin, const coroutine::Probes& probes) {
  const Outputs& shape = origin.shape;
  for (std::size_t k = 0; k < probes.outputs.size(); ++k) {
    const bool failed = probes.values[k] == infinity;
    pits_ += failed || std::ranges::count(probes.outputs[k].subspan(shape.terms, shape.inequalities), 1.0) > 0
                 ? 1
                 : 0;
  }
  if (seen_ >= first_points) return;
  seen_ += probes.values.size();
  if (probes.values.size() != 1 || probes.values[0] == infinity || origin.outputs.size() > 0) return;
  const auto x = coroutine::point_of<Vector>(probes, 0);
  double least = infinity;
  double most = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double distance = std::abs(x(j) - origin.x(j)) / std::max(1.0, std::abs(origin.x(j)));
    least = std::min(least, distance);
    most = std::max(most, distance);
  }
  if (least > 0) see_beside(most, probes.values[0] - origin.value, origin.value);
  if (probes.values[0] != origin.value && (most > very_near || first_slope_ == 0) && least > 0)
    seen_ = first_points;
}

}  // namespace ldgbm::methods::strategy

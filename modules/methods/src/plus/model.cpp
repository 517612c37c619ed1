#include "model.hpp"

#include <cmath>

namespace ldgbm::methods::plus {
namespace {

using linalg::along;
using linalg::dot;
using linalg::max_abs;
using linalg::norm;

// A pair whose s and u are nearer a right angle would make D too ill-conditioned to compute with.
constexpr double least_cosine = 1e-4;

// On a flat piece the change of gradient is only its error, and would pass for a vanishing curvature. It must
// be this many times the gradient's uncertainty, or this share of the gradient.
constexpr double change_over_uncertainty = 100;
constexpr double sure_change = 1e-6;

// On a quadratic, each of two tangents misses the other's point by the same amount: to within this share.
constexpr double quadratic_mismatch = 0.08;

// A new wall is of the same edge as those that held the step back if their normals have this cosine.
constexpr double same_edge = 0.8;
// Inside a sphere, a linear f is least on the chord that leaves the tangent by half the angle between the
// normal and the way down. A flatter edge needs less.
constexpr double chord_share = 0.25;

bool like_a_quadratic(const Gradient& from, const Gradient& to) {
  const Vector s = along(to.y, -1, from.y);
  const double rise = to.value - from.value;
  const double back = dot(to.slopes, s) - rise;
  const double forth = rise - dot(from.slopes, s);
  return std::abs(back - forth) < quadratic_mismatch * (back + forth);
}

}  // namespace

Model::Model(std::size_t n, const Vector& units) : units_(n, units), memory_(n), faces_(n) {}

void Model::reset_metric(double base) {
  memory_.forget_pairs();
  boldness_ = Boldness(base);
  last_.reset();
}

std::optional<Pair> Model::pair_with_last(const Gradient& gradient) const {
  if (!last_) return std::nullopt;
  Vector change = along(gradient.slopes, -1, last_->slopes);
  const double error = std::min(gradient.uncertainty, sure_change * max_abs(gradient.slopes));
  if (!(max_abs(change) > change_over_uncertainty * error)) return std::nullopt;
  return Pair{units_.over(along(gradient.y, -1, last_->y)), units_.times(std::move(change))};
}

void Model::learn(const Vector& step, double rise, const Vector& x, double value, const Gradient& gradient) {
  smooth_pairs_ = last_ && like_a_quadratic(*last_, gradient) ? smooth_pairs_ + 1 : 0;
  const std::optional<Pair> pair = pair_with_last(gradient);
  const double curvature = pair ? dot(pair->s, pair->u) : 0;
  const bool convex = pair && curvature > least_cosine * norm(pair->s) * norm(pair->u);
  if (convex) boldness_.learn(dot(pair->s, pair->s) / curvature, memory_.metric());

  const Vector offset = along(gradient.y, -1, x);
  const Cut cut{.error = value - gradient.value + dot(gradient.slopes, offset),
                .uncertainty = gradient.uncertainty,
                .offset = sketch(offset)};
  memory_.advance(units_.times(gradient.slopes), cut, convex ? &*pair : nullptr, shift_of(step, rise));
  stride_ = norm(along(offset, 1, step));
  last_ = gradient;

  if (!pair) return;
  if (const auto factors = units_.learn(pair->s, pair->u)) memory_.rescale(*factors);
}

// An edge that a step along it has met again is curved. Its tangent leaves it at once, so the wall is a
// chord.
void Model::add_wall(Vector normal, double slack) {
  const Vector held = outward();
  const Vector slopes = mean_slopes();
  if (dot(held, normal) > same_edge * norm(held) && norm(slopes) > 0) {
    const Vector tangential = along(slopes, -dot(slopes, normal), normal);
    linalg::add_multiple(-chord_share / norm(slopes), tangential, normal);
  }
  memory_.add_cut(units_.times(std::move(normal)), {.kind = Cut::Kind::wall, .error = slack});
}

/// Of the cuts without the walls, by their weights in the last proposal.
Vector Model::mean_slopes() const {
  const Bundle& bundle = memory_.bundle();
  Vector sum = linalg::zeros(units().size());
  for (std::size_t i = 0; i < bundle.size(); ++i)
    if (!bundle.cuts()[i].is_wall()) linalg::add_multiple(bundle.cuts()[i].weight, bundle.slopes(i), sum);
  return units_.over(std::move(sum));
}

void Model::transfer(checkpoint::Archive& archive) {
  archive(units_, memory_, boldness_, faces_, stride_, smooth_pairs_);
  bool has_last = last_.has_value();
  archive(has_last);
  if (!has_last) return;
  if (archive.reading()) last_ = {units(), 0, units()};  // for their lengths
  archive(last_->y, last_->value, last_->slopes);
}

}  // namespace ldgbm::methods::plus

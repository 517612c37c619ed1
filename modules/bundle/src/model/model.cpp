#include "model.hpp"

#include <cmath>
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {
namespace {

using linalg::along;
using linalg::dot;
using linalg::max_abs;
using linalg::norm;

bool like_a_quadratic(const Linearisation& from, const Linearisation& to) {
  const Vector s = along(to.y, -1, from.y);
  const double rise = to.value - from.value;
  const double back = dot(to.gradient, s) - rise;
  const double forth = rise - dot(from.gradient, s);
  return std::abs(back - forth) < tuning::bundle_model.quadratic_mismatch * (back + forth);
}

}  // namespace

Model::Model(std::size_t n, const Vector& scale) : diagonal_(n, scale), memory_(n), active_set_(n) {}

void Model::reset_metric(double base) {
  memory_.forget_pairs();
  proximal_ = ProximalParameter(base);
  last_.reset();
}

std::optional<Pair> Model::pair_with_last(const Linearisation& tangent) const {
  if (!last_) return std::nullopt;
  Vector change = along(tangent.gradient, -1, last_->gradient);
  const double error =
      std::min(tangent.uncertainty, tuning::bundle_model.sure_change * max_abs(tangent.gradient));
  if (!(max_abs(change) > tuning::bundle_model.change_over_uncertainty * error)) return std::nullopt;
  return Pair{diagonal_.over(along(tangent.y, -1, last_->y)), diagonal_.times(std::move(change))};
}

void Model::learn(const Vector& step, double rise, const Vector& x, double value,
                  const Linearisation& tangent) {
  smooth_pairs_ = last_ && like_a_quadratic(*last_, tangent) ? smooth_pairs_ + 1 : 0;
  const std::optional<Pair> pair = pair_with_last(tangent);
  const double curvature = pair ? dot(pair->s, pair->u) : 0;
  const bool convex = pair && curvature > tuning::bundle_model.least_cosine * norm(pair->s) * norm(pair->u);
  if (convex) proximal_.learn(dot(pair->s, pair->s) / curvature, memory_.metric());

  const Vector offset = along(tangent.y, -1, x);
  const Cut cut{.error = value - tangent.value + dot(tangent.gradient, offset),
                .uncertainty = tangent.uncertainty,
                .offset = sketch(offset)};
  memory_.advance(diagonal_.times(tangent.gradient), cut, convex ? &*pair : nullptr, shift_of(step, rise));
  step_length_ = norm(along(offset, 1, step));
  last_ = tangent;

  if (!pair) return;
  if (const auto factors = diagonal_.learn(pair->s, pair->u)) memory_.rescale(*factors);
}

// A boundary that a step along it has met again is curved. Its tangent leaves it at once, so the plane is a
// chord.
void Model::add_hidden_constraint(Vector normal, double slack) {
  const Vector held = outward();
  const Vector gradient = mean_gradient();
  if (dot(held, normal) > tuning::bundle_model.same_boundary * norm(held) && norm(gradient) > 0) {
    const Vector tangential = along(gradient, -dot(gradient, normal), normal);
    linalg::add_multiple(-tuning::bundle_model.chord_share / norm(gradient), tangential, normal);
  }
  memory_.add_cut(diagonal_.times(std::move(normal)), {.kind = Cut::Kind::constraint, .error = slack});
}

/// Of the cuts of f, by their multipliers in the last subproblem.
Vector Model::mean_gradient() const {
  const Bundle& bundle = memory_.bundle();
  Vector sum = linalg::zeros(scale().size());
  for (std::size_t i = 0; i < bundle.size(); ++i)
    if (!bundle.cuts()[i].is_constraint())
      linalg::add_multiple(bundle.cuts()[i].weight, bundle.gradient(i), sum);
  return diagonal_.over(std::move(sum));
}

void Model::transfer(checkpoint::Archive& archive) {
  archive(diagonal_, memory_, proximal_, active_set_, step_length_, smooth_pairs_);
  bool has_last = last_.has_value();
  archive(has_last);
  if (!has_last) return;
  if (archive.reading()) last_ = {scale(), 0, scale()};  // for their lengths
  archive(last_->y, last_->value, last_->gradient);
}

}  // namespace ldgbm::methods::bundle

#include "model.hpp"

#include <array>
#include <cmath>

namespace ldgbm::methods::plus {
namespace {

using linalg::along;
using linalg::dot;

// A vertex of a polyhedral f needs n + 1 cuts, and an ill-conditioned one about n pairs. Beyond the size at
// which that many are affordable, their number matters little.
std::size_t cut_capacity(std::size_t n) { return n <= affordable_dimension ? 2 * n + 10 : 64; }
std::size_t pair_capacity(std::size_t n) { return n <= affordable_dimension ? n + n / 5 + 3 : 16; }

constexpr double least_cosine = 1e-4;
constexpr double max_trust = 1e3;

}  // namespace

Model::Model(std::size_t n)
    : units_(n),
      bundle_(n, cut_capacity(n), 2 * pair_capacity(n)),
      metric_(n, pair_capacity(n)),
      last_{linalg::zeros(n), 0, linalg::zeros(n)},
      pressure_(linalg::zeros(n)) {}

void Model::reset_metric(double base) {
  metric_.clear();
  base_ = base;
  trust_ = 1;
  flattest_ = 0;
  has_last_ = false;
}

void Model::lift(double factor) { (metric_.size() == 0 ? base_ : trust_) *= factor; }

// The base acts only on directions that the pairs do not cover. Once they cover all, changing it is futile
// and costs precision. So it stays within the curvatures seen, and the root of the excess goes into the
// trust.
void Model::stretch(double factor) {
  const double root = std::sqrt(trust_);
  const double trust = std::min(root * std::sqrt(root), max_trust);
  const double wanted = base_ * factor * std::exchange(trust_, trust) / trust;
  base_ = wanted;
  if (metric_.size() == 0) return;
  base_ = std::min(std::max(wanted, 5 * metric_.usual_base()), 100 * flattest_);
  trust_ = std::clamp(trust_ * std::sqrt(wanted / base_), 1.0, max_trust);
}

/// The products of all cuts with metric_.rows()[k].
std::span<double> Model::pair_products(std::size_t k) {
  return bundle_.tracked()[k < metric_.size() ? k : metric_.capacity() + k - metric_.size()];
}

bool Model::learn_pair(const Vector& s, const Vector& u) {
  const double curvature = dot(s, u);
  if (!(curvature > least_cosine * linalg::norm(s) * linalg::norm(u))) return false;
  const double flatness = dot(s, s) / curvature;
  flattest_ = std::max(flatness, 0.93 * flattest_);
  if (metric_.size() == 0) base_ = std::min(flatness, 1e3 * base_);
  if (metric_.size() == metric_.capacity())
    for (std::size_t k = 1; k < 2 * metric_.size(); ++k)
      std::ranges::copy(pair_products(k), pair_products(k - 1).begin());
  metric_.push(s, u);
  return true;
}

void Model::rescale(const Vector& factors) {
  bundle_.rescale(factors);
  metric_.rescale(factors);
  const std::size_t cuts = bundle_.size();
  std::vector<double> products(2 * metric_.size() * cuts);
  linalg::dots(metric_.rows(), bundle_.rows(), factors.size(), products);
  for (std::size_t k = 0; k < 2 * metric_.size(); ++k)
    std::copy_n(&products[k * cuts], cuts, pair_products(k).begin());
}

std::size_t Model::add(const Vector& slopes, const Cut& cut, linalg::Rows others, linalg::Table* products) {
  const Vector scaled = units_.times(slopes);
  const std::size_t index = bundle_.add(scaled, cut, others, products);
  const std::vector<double> with_pairs = metric_.products_with(scaled);
  for (std::size_t k = 0; k < with_pairs.size(); ++k) pair_products(k)[index] = with_pairs[k];
  return index;
}

void Model::shift_cuts(const Vector& step, double rise, linalg::View products) {
  const Sketch moved = sketch(step);
  for (std::size_t i = 0; Cut & cut : bundle_.cuts()) {
    cut.error += cut.member * rise - products[i++];
    for (std::size_t k = 0; k < moved.size(); ++k) cut.offset[k] -= moved[k];
  }
}

// On a quadratic, each of two tangents misses the other's point by the same amount.
void Model::judge_smoothness(const Vector& s, const Gradient& gradient) {
  const double rise = gradient.value - last_.value;
  const double back = dot(gradient.slopes, s) - rise;
  const double forth = rise - dot(last_.slopes, s);
  smooth_pairs_ = has_last_ && std::abs(back - forth) < 0.08 * (back + forth) ? smooth_pairs_ + 1 : 0;
}

void Model::learn(const Vector& step, double rise, const Vector& x, double value, const Gradient& gradient) {
  Vector s = along(gradient.y, -1, last_.y);
  judge_smoothness(s, gradient);
  s = units_.over(std::move(s));
  // On a flat piece the change of gradient is only its error, and would pass for a vanishing curvature.
  Vector change = along(gradient.slopes, -1, last_.slopes);
  const bool resolved =
      linalg::max_abs(change) > 100 * std::min(gradient.uncertainty, 1e-6 * linalg::max_abs(gradient.slopes));
  const Vector u = units_.times(std::move(change));
  const bool paired = has_last_ && resolved && learn_pair(s, u);

  // One pass over the bundle gives its products with the new gradient, the step and the pair.
  const Vector scaled_step = units_.over(step);
  const std::array others{scaled_step.data(), std::as_const(s).data(), u.data()};
  linalg::Table products(others.size(), bundle_.capacity());
  const std::size_t index = add(gradient.slopes, {}, linalg::Rows(others).first(paired ? 3 : 1), &products);
  if (paired) {
    std::ranges::copy(products[1], pair_products(metric_.size() - 1).begin());
    std::ranges::copy(products[2], pair_products(2 * metric_.size() - 1).begin());
  }
  shift_cuts(step, rise, products[0]);

  const Vector offset = along(gradient.y, -1, x);
  Cut& cut = bundle_.cuts()[index];
  cut.error = value - gradient.value + dot(gradient.slopes, offset);
  cut.uncertainty = gradient.uncertainty;
  cut.offset = sketch(offset);
  stride_ = linalg::norm(along(offset, 1, step));

  if (std::exchange(has_last_, true) && resolved)
    if (const auto factors = units_.learn(s, u)) rescale(*factors);
  last_ = gradient;
}

void Model::move(const Vector& step, double rise) {
  const Vector scaled = units_.over(step);
  std::vector<double> products(bundle_.size());
  linalg::dots(bundle_.rows(), std::array{scaled.data()}, step.size(), products);
  shift_cuts(step, rise, products);
}

void Model::add_wall(const Vector& normal) { add(normal, {.member = 0}); }

void Model::transfer(checkpoint::Archive& archive) {
  archive(units_, bundle_, metric_, base_, trust_, flattest_, stride_, smooth_pairs_, has_last_, last_.y,
          last_.value, last_.slopes, pressure_);
}

}  // namespace ldgbm::methods::plus

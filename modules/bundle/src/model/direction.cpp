// Minimises the model through its dual: a simplex problem over the cuts, with a ray for each bound in play.
#include <cmath>

#include "ldgbm/bundle/parameters.hpp"
#include "locality.hpp"
#include "model.hpp"

namespace ldgbm::methods::bundle {
namespace {

// So that x + d lands on a bound in spite of rounding.
constexpr double slight_excess = 1 + 4 * linalg::epsilon;

}  // namespace

Direction Model::find_direction(const Vector& x, const Box& box, double noise) {
  const Localities localities = measure_localities(memory_.bundle().cuts(), noise, step_length_);
  Direction direction{.d = {}, .aggregate = {}, .concavity = localities.concavity};
  std::vector<ActiveBound> bounds = active_set_.active(x, box);
  Vector aggregate;
  for (int round = 1;; ++round) {
    std::vector<double> cost = localities.beta;
    for (const ActiveBound& bound : bounds) cost.push_back(bound.slack / diagonal_[bound.j]);
    for (double& entry : cost) entry /= proximal_.overall();
    aggregate = memory_.aggregate(proximal_.base(), cost, bounds);

    Vector step = linalg::times(-proximal_.overall(), memory_.metric().bfgs(aggregate, proximal_.base()));
    direction.predicted = -linalg::dot(aggregate, step);
    direction.d = diagonal_.times(std::move(step));
    if (round == tuning::active_set.max_rounds || !ActiveSet::add_crossed(x, direction.d, box, bounds)) break;
  }
  if (box.bounded()) active_set_.remember(bounds);

  for (const ActiveBound& bound : bounds) {
    if (bound.weight == 0) continue;
    direction.locality += bound.weight * bound.slack / diagonal_[bound.j];
    direction.d(bound.j) = bound.side * bound.slack * slight_excess;
  }
  add_evidence(localities.beta, direction);
  direction.predicted += direction.locality;
  direction.aggregate = diagonal_.over(std::move(aggregate));
  direction.stationarity = linalg::norm(direction.aggregate) + direction.uncertainty;
  return direction;
}

Vector Model::outward() const {
  const Bundle& bundle = memory_.bundle();
  Vector sum = linalg::zeros(scale().size());
  for (std::size_t i = 0; i < bundle.size(); ++i)
    if (bundle.cuts()[i].is_constraint() && bundle.cuts()[i].weight > 0)
      linalg::add_multiple(1, bundle.gradient(i), sum);
  return diagonal_.over(std::move(sum));
}

// A bound with the multiplier p absorbs that much of each cut's slope, at the price of p times its distance.
std::vector<Plane> Model::planes(const Vector& x, const Box& box, double noise) const {
  const Bundle& bundle = memory_.bundle();
  const Localities localities = measure_localities(bundle.cuts(), noise, 0);
  const std::vector<ActiveBound> bounds = active_set_.active(x, box);
  std::vector<Plane> planes;
  for (std::size_t i = 0; i < bundle.size(); ++i) {
    if (bundle.cuts()[i].is_constraint()) continue;
    Plane plane{linalg::copy_of(bundle.gradient(i)), localities.beta[i], bundle.cuts()[i].uncertainty};
    for (const ActiveBound& bound : bounds) {
      plane.gradient(bound.j) += bound.side * bound.weight;
      plane.locality += bound.weight * bound.slack / diagonal_[bound.j];
    }
    plane.gradient = diagonal_.over(std::move(plane.gradient));
    planes.push_back(std::move(plane));
  }
  return planes;
}

// The cuts' share of the direction's figures, by their multipliers.
void Model::add_evidence(const std::vector<double>& beta, Direction& direction) const {
  direction.radius = 0;
  for (std::size_t i = 0; i < beta.size(); ++i) {
    const Cut& cut = memory_.bundle().cuts()[i];
    if (cut.weight == 0) continue;
    direction.locality += cut.weight * beta[i];
    direction.uncertainty += cut.weight * cut.uncertainty;
    if (cut.is_constraint())
      direction.obstructed = true;
    else
      direction.radius += cut.weight * std::sqrt(cut.squared_distance());
  }
}

}  // namespace ldgbm::methods::bundle

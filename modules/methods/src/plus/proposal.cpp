// Minimises the model through its dual: a simplex problem over the cuts, with a ray for each bound in play.
#include <cmath>

#include "locality.hpp"
#include "model.hpp"

namespace ldgbm::methods::plus {
namespace {

// Each round adds the bounds that the step crosses. The line search keeps to any that are left.
constexpr int max_face_rounds = 10;

// So that x + d lands on a bound in spite of rounding.
constexpr double slight_excess = 1 + 4 * linalg::epsilon;

}  // namespace

Proposal Model::propose(const Vector& x, const Box& box, double noise) {
  const Localities localities = measure_localities(memory_.bundle().cuts(), noise, stride_);
  Proposal proposal{.direction = {}, .aggregate = {}, .concavity = localities.concavity};
  std::vector<Face> faces = faces_.pressing(x, box);
  Vector aggregate;
  for (int round = 1;; ++round) {
    std::vector<double> cost = localities.beta;
    for (const Face& face : faces) cost.push_back(face.slack / units_[face.j]);
    for (double& entry : cost) entry /= boldness_.trust();
    aggregate = memory_.aggregate(boldness_.base(), cost, faces);

    Vector step = linalg::times(-boldness_.trust(), memory_.metric().bfgs(aggregate, boldness_.base()));
    proposal.descent = -linalg::dot(aggregate, step);
    proposal.direction = units_.times(std::move(step));
    if (round == max_face_rounds || !Faces::add_crossed(x, proposal.direction, box, faces)) break;
  }
  if (box.bounded()) faces_.remember(faces);

  for (const Face& face : faces) {
    if (face.weight == 0) continue;
    proposal.locality += face.weight * face.slack / units_[face.j];
    proposal.direction(face.j) = face.side * face.slack * slight_excess;
  }
  add_evidence(localities.beta, proposal);
  proposal.descent += proposal.locality;
  proposal.aggregate = units_.over(std::move(aggregate));
  proposal.stationarity = linalg::norm(proposal.aggregate) + proposal.uncertainty;
  return proposal;
}

Vector Model::outward() const {
  const Bundle& bundle = memory_.bundle();
  Vector sum = linalg::zeros(units().size());
  for (std::size_t i = 0; i < bundle.size(); ++i)
    if (bundle.cuts()[i].is_wall() && bundle.cuts()[i].weight > 0)
      linalg::add_multiple(1, bundle.slopes(i), sum);
  return units_.over(std::move(sum));
}

// A bound with the multiplier p absorbs that much of each cut's slope, at the price of p times its distance.
std::vector<Plane> Model::planes(const Vector& x, const Box& box, double noise) const {
  const Bundle& bundle = memory_.bundle();
  const Localities localities = measure_localities(bundle.cuts(), noise, 0);
  const std::vector<Face> faces = faces_.pressing(x, box);
  std::vector<Plane> planes;
  for (std::size_t i = 0; i < bundle.size(); ++i) {
    if (bundle.cuts()[i].is_wall()) continue;
    Plane plane{linalg::copy_of(bundle.slopes(i)), localities.beta[i], bundle.cuts()[i].uncertainty};
    for (const Face& face : faces) {
      plane.slopes(face.j) += face.side * face.weight;
      plane.locality += face.weight * face.slack / units_[face.j];
    }
    plane.slopes = units_.over(std::move(plane.slopes));
    planes.push_back(std::move(plane));
  }
  return planes;
}

// The cuts' share of the proposal's figures, by their weights.
void Model::add_evidence(const std::vector<double>& beta, Proposal& proposal) const {
  proposal.radius = 0;
  for (std::size_t i = 0; i < beta.size(); ++i) {
    const Cut& cut = memory_.bundle().cuts()[i];
    if (cut.weight == 0) continue;
    proposal.locality += cut.weight * beta[i];
    proposal.uncertainty += cut.weight * cut.uncertainty;
    if (cut.is_wall())
      proposal.walled = true;
    else
      proposal.radius += cut.weight * std::sqrt(cut.squared_distance());
  }
}

}  // namespace ldgbm::methods::plus

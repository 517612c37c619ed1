// Minimises the model through its dual: a simplex problem over the cuts, with a ray for each bound in play.
#include <cmath>

#include "ldgbm/linalg/simplex.hpp"
#include "model.hpp"

namespace ldgbm::methods::plus {
namespace {

// Each costs a row of a dense problem. The line search keeps to the bounds that are left out.
constexpr std::size_t max_faces = 300;

}  // namespace

/// A bound that takes part in the simplex problem.
struct Model::Face {
  Face(std::size_t variable, double outward, double multiplier, const Vector& x, const Box& box)
      : j(variable),
        side(outward),
        slack(side > 0 ? box.upper(j) - x(j) : x(j) - box.lower(j)),
        weight(multiplier) {}

  std::size_t j;
  double side;  ///< 1 for the upper bound, -1 for the lower
  double slack;
  double weight;
};

// (6). Its gamma is not a parameter: a cut that lies above f(x), by more than its own error, shows how far
// others at its distance may. That says little about much longer distances, so its reach is limited.
std::vector<double> Model::localities(double noise, double& concavity) const {
  std::vector<double> squares;
  std::vector<std::pair<double, double>> evidence;  // how far above f(x), at what squared distance
  squares.reserve(bundle_.size());
  for (const Cut& cut : bundle_.cuts()) {
    const double square = squares.emplace_back(cut.squared_distance());
    const double above = -cut.error - 3 * noise - 3 * cut.uncertainty * std::sqrt(square);
    if (cut.member == 0 || !(above > 0 && square > 0)) continue;
    evidence.emplace_back(3 * above, 1 / square);
    concavity = std::max(concavity, above / square);
  }
  std::vector<double> beta(bundle_.size());
  for (const auto& [height, nearness] : evidence)
    for (std::size_t i = 0; i < beta.size(); ++i)
      beta[i] = std::max(beta[i], height * std::min(squares[i] * nearness, 8.0));
  for (std::size_t i = 0; const Cut& cut : bundle_.cuts()) {
    beta[i] = std::max(beta[i], std::abs(cut.error)) + cut.uncertainty * (std::sqrt(squares[i]) + stride_);
    if (cut.member == 0) beta[i] = std::max(cut.error, 0.0);
    ++i;
  }
  return beta;
}

// Returns the aggregate, with the normals of the faces in it.
Vector Model::solve(std::vector<double> cost, std::span<Face> faces) {
  const std::size_t cuts = bundle_.size();
  const std::vector<const double*> pairs = metric_.rows();
  std::vector<double> member(cuts + faces.size());
  std::vector<double> weights(member.size());
  std::vector<double> magnitudes(member.size(), base_);
  for (std::size_t i = 0; i < cuts; ++i) {
    member[i] = bundle_.cuts()[i].member;
    weights[i] = bundle_.cuts()[i].weight;
    magnitudes[i] *= bundle_.gram()[i][i];
  }
  linalg::Table face_products(pairs.size(), faces.size());
  for (std::size_t f = 0; f < faces.size(); ++f) {
    for (std::size_t k = 0; k < pairs.size(); ++k) face_products[k][f] = faces[f].side * pairs[k][faces[f].j];
    cost.push_back(faces[f].slack / units_[faces[f].j]);
    weights[cuts + f] = faces[f].weight;
  }
  for (double& entry : cost) entry /= trust_;

  // Row i of V'DV, from the stored inner products alone.
  std::vector<const double*> of_cuts(pairs.size());
  for (std::size_t k = 0; k < pairs.size(); ++k) of_cuts[k] = pair_products(k).data();
  const std::vector<const double*> of_faces = face_products.rows(pairs.size());
  std::vector<double> products(pairs.size());
  std::vector<double> mixture(pairs.size());
  const auto fill_row = [&](std::size_t i, std::span<double> row) {
    const Face* const face = i < cuts ? nullptr : &faces[i - cuts];
    for (std::size_t k = 0; k < pairs.size(); ++k)
      products[k] = i < cuts ? of_cuts[k][i] : of_faces[k][i - cuts];
    for (std::size_t k = 0; k < cuts; ++k)
      row[k] = base_ * (i < cuts ? bundle_.gram()[i][k] : face->side * bundle_.slopes(k)[face->j]);
    for (std::size_t column = cuts; const Face& other : faces)
      row[column++] = base_ * other.side *
                      (i < cuts             ? bundle_.slopes(i)[other.j]
                       : other.j == face->j ? face->side
                                            : 0);
    metric_.bfgs_weights(products, base_, mixture);
    linalg::combine(of_cuts, mixture, row.first(cuts));
    if (!faces.empty()) linalg::combine(of_faces, mixture, row.subspan(cuts));
  };
  linalg::minimize_on_simplex(linalg::LazyGram{fill_row, magnitudes}, cost, member, weights);

  bundle_.set_weights(weights);
  Vector aggregate = bundle_.aggregate();
  for (std::size_t column = cuts; Face & face : faces) {
    face.weight = weights[column++];
    aggregate(face.j) += face.side * face.weight;
  }
  return aggregate;
}

bool Model::add_crossed_faces(const Vector& x, const Vector& d, const Box& box,
                              std::vector<Face>& faces) const {
  const std::size_t known = faces.size();
  for (std::size_t j = 0; j < box.lower.size() && faces.size() < max_faces; ++j) {
    if (box.clamp(j, x(j) + d(j)) == x(j) + d(j) || std::isnan(d(j))) continue;
    const double side = d(j) > 0 ? 1 : -1;
    const auto same = [&](const Face& face) { return face.j == j && face.side == side; };
    if (std::ranges::none_of(faces, same)) faces.emplace_back(j, side, 0, x, box);
  }
  return faces.size() > known;
}

Proposal Model::propose(const Vector& x, const Box& box, double noise) {
  Proposal proposal;
  const std::vector<double> beta = localities(noise, proposal.concavity);
  std::vector<Face> faces;
  for (std::size_t j = 0; j < box.lower.size() && faces.size() < max_faces; ++j)
    if (const double pressure = std::exchange(pressure_(j), 0.0); pressure != 0)
      faces.emplace_back(j, pressure > 0 ? 1 : -1, std::abs(pressure), x, box);

  Vector aggregate;
  int rounds = 0;
  do {
    aggregate = solve(beta, faces);
    Vector scaled = metric_.bfgs(aggregate, base_);
    for (double& entry : scaled) entry *= -trust_;
    proposal.descent = -linalg::dot(aggregate, scaled);
    proposal.direction = units_.times(std::move(scaled));
  } while (++rounds < 10 && add_crossed_faces(x, proposal.direction, box, faces));

  for (const Face& face : faces) {
    if (face.weight == 0) continue;
    pressure_(face.j) = face.side * face.weight;
    proposal.locality += face.weight * face.slack / units_[face.j];
    proposal.direction(face.j) =
        face.side * face.slack * (1 + 4 * linalg::epsilon);  // so that x + d lands on it
  }
  proposal.stationarity = linalg::norm(units_.over(std::move(aggregate)));
  proposal.radius = 0;
  for (std::size_t i = 0; i < bundle_.size(); ++i) {
    const Cut& cut = bundle_.cuts()[i];
    if (cut.weight == 0) continue;
    proposal.locality += cut.weight * beta[i];
    proposal.uncertainty += cut.weight * cut.uncertainty;
    proposal.radius += cut.member * cut.weight * std::sqrt(cut.squared_distance());
    proposal.walled = proposal.walled || cut.member == 0;
  }
  proposal.descent += proposal.locality;
  proposal.stationarity += proposal.uncertainty;
  return proposal;
}

}  // namespace ldgbm::methods::plus

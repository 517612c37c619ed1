#pragma once

#include "diagonal.hpp"
#include "ldgbm/linalg/metric.hpp"
#include "ldgbm/methods/box.hpp"
#include "ldgbm/methods/bundle.hpp"

namespace ldgbm::methods::plus {

/// The step that the model proposes, and what it expects of it.
struct Proposal {
  Vector direction;                        ///< d = -D v, for the aggregate gradient v
  double descent = linalg::infinity;       ///< w = v'Dv + beta: the fall of f expected at x + d
  double locality = 0;                     ///< beta, the aggregate locality measure
  double stationarity = linalg::infinity;  ///< |v|, and its likely error
  double uncertainty = 0;                  ///< that error
  double radius = linalg::infinity;        ///< the mean distance from x of the gradients in v
  double concavity = 0;                    ///< gamma of (6): 0 as long as f looks convex
  bool walled = false;                     ///< whether a wall holds the step back

  void transfer(checkpoint::Archive& archive) {
    archive(direction, descent, locality, stationarity, uncertainty, radius, concavity, walled);
  }
};

/// A gradient, and where it was taken.
struct Gradient {
  Vector y;
  double value = 0;
  Vector slopes;
  double uncertainty = 0;  ///< the likely error of each slope
};

/// The model of f around the current point x: the largest of the cuts, plus half the square of the step in
/// the inverse of D. D is `trust` times the L-BFGS update of the diagonal matrix `base` times units squared.
/// model.cpp has how it learns, and proposal.cpp how it is minimised.
class Model {
 public:
  explicit Model(std::size_t n);

  /// x has moved by `step`, f has changed by `rise` to `value`, and there is a new gradient.
  void learn(const Vector& step, double rise, const Vector& x, double value, const Gradient& gradient);

  /// The same, with no new gradient.
  void move(const Vector& step, double rise);

  /// Evaluations fail beyond the plane through x with this normal.
  void add_wall(const Vector& normal);

  /// Minimises the model within the box. `noise` is the likely error of a value.
  [[nodiscard]] Proposal propose(const Vector& x, const Box& box, double noise);

  /// Lengthens the steps by about `factor`, through the base as far as the pairs let it have an effect.
  void stretch(double factor);
  /// Multiplies the whole of D.
  void lift(double factor);
  /// Makes D the diagonal matrix with this base.
  void reset_metric(double base);
  void forget_cuts() { bundle_.clear(); }

  [[nodiscard]] bool empty() const { return bundle_.size() == 0; }

  /// Whether f was like one quadratic between each two of the last three gradients.
  [[nodiscard]] bool smooth() const { return smooth_pairs_ >= 2; }

  void transfer(checkpoint::Archive& archive);

 private:
  struct Face;
  std::size_t add(const Vector& slopes, const Cut& cut, linalg::Rows others = {},
                  linalg::Table* products = nullptr);
  void judge_smoothness(const Vector& s, const Gradient& gradient);
  bool learn_pair(const Vector& s, const Vector& u);
  void shift_cuts(const Vector& step, double rise, linalg::View products);
  void rescale(const Vector& factors);
  [[nodiscard]] std::span<double> pair_products(std::size_t k);

  [[nodiscard]] std::vector<double> localities(double noise, double& concavity) const;
  [[nodiscard]] Vector solve(std::vector<double> cost, std::span<Face> faces);
  [[nodiscard]] bool add_crossed_faces(const Vector& x, const Vector& d, const Box& box,
                                       std::vector<Face>& faces) const;

  Diagonal units_;
  Bundle bundle_;  // these two work in those units
  linalg::Metric metric_;
  double base_ = 1;
  double trust_ = 1;
  double flattest_ = 0;  // the largest recent s's / s'u
  double stride_ = 0;    // the distance from the x before to the last gradient
  std::uint64_t smooth_pairs_ = 0;
  bool has_last_ = false;
  Gradient last_;
  Vector pressure_;  // the multiplier of each variable's bound: positive at the upper, negative at the lower
};

}  // namespace ldgbm::methods::plus

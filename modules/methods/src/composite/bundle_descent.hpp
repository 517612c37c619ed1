#pragma once

#include "../plus/laps.hpp"
#include "accuracy.hpp"
#include "local_model.hpp"
#include "stride.hpp"

namespace ldgbm::methods::composite {

/// A proximal bundle method for outputs that have kinks inside them. Those are modelled by their cuts, and
/// the smooth ones by their slopes and curvature.
class BundleDescent {
 public:
  BundleDescent(const Setup& setup, const LocalModel& model);

  /// Takes a Jacobian, or a step.
  Generator<> iterate(Accuracy accuracy, support::Random& random);

  /// Whether the cuts have shown the point to be a minimum, as they can if the outputs are convex.
  [[nodiscard]] bool proved() const { return proved_ && convex_; }
  /// Whether they have, or are of no more use here.
  [[nodiscard]] bool ended() const;

  [[nodiscard]] const Reading& at() const { return at_; }
  [[nodiscard]] const Merit& merit() const { return merit_; }
  [[nodiscard]] Standpoint standpoint() const {
    return {at_, merit_, jacobian_, norms_, multipliers_, sizes_.reach(at_.x)};
  }

  /// Those of the last attempt at a proof. The multipliers are of the constraints, and empty before the
  /// first.
  [[nodiscard]] const Evidence& evidence() const { return evidence_; }
  [[nodiscard]] Vector multipliers() const;

  void transfer(checkpoint::Archive& archive);

 private:
  Generator<> differentiate(support::Random& random);
  Generator<> step(Accuracy accuracy);
  void try_proof(double goal, const linalg::Table& squares);
  void set_margins(Merit& merit, double goal) const;

  const Setup& setup_;
  Reading at_;
  Merit merit_;
  Sizes sizes_;
  Jacobian jacobian_;  // the last
  Vector norms_;
  Vector multipliers_;
  Cuts cuts_;
  Curvature curvature_;  // of the smooth outputs

  double stiffness_ = 0;  // a step d costs half of this times |d|^2, in sizes; 0 until the slopes are known
  double expected_ = 0;   // of the last plan
  Vector foot_;           // where the next Jacobian is to be taken
  double length_ = 0;     // of the step that led there
  bool jacobian_due_ = true;
  int strides_ = 0;       // since the last
  std::size_t idle_ = 0;  // Jacobians since a gain that matters, or since `least_fall_` was halved
  double failures_ = 0;
  plus::Laps laps_;

  double least_fall_ = infinity;  // that an attempt at a proof has left room for
  bool proved_ = false;
  bool convex_ = true;  // as far as that attempt could tell
  Evidence evidence_;
};

}  // namespace ldgbm::methods::composite

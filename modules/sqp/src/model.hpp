#pragma once

#include "differences.hpp"
#include "hessian.hpp"
#include "iterate.hpp"
#include "ldgbm/core/output_noise.hpp"
#include "ldgbm/sqp/subproblem.hpp"
#include "scales.hpp"

namespace ldgbm::methods::sqp {

/// The iterate, and the model of the outputs around it: their Jacobian, their noise, and the Hessian.
class QuadraticModel {
 public:
  /// `problem` must outlive it.
  QuadraticModel(const Problem& problem, const Start& start, Scaling offsets);

  /// How new differences are to be taken.
  struct Request {
    double last_step = 0;  ///< the length of the steps that they will serve
    bool central = false;
    bool remeasure_noise = false;   ///< measure it even if the outputs have seemed exact
    bool measure_elements = false;  ///< of a sparse problem, unless that costs too much or noise forbids it
  };

  /// Takes a Jacobian at the point, and updates the scales, the penalty parameters and the Hessian from it.
  /// Returns false, with nothing changed, if the differences have work due first.
  Generator<bool> differentiate(Request request, Differences& differences, support::Random& random);

  /// Nothing but `differentiate` may come next.
  void change_pattern(const Pattern& pattern);
  [[nodiscard]] bool sparse() const { return jacobian_.pattern().sparse(); }
  /// Whether its subproblems can be solved in a reasonable time.
  [[nodiscard]] bool affordable() const;

  /// Notes the multipliers of the first subproblem with that Jacobian.
  void note_multipliers(Vector multipliers);

  /// Moves on by an accepted step. The Jacobian follows by a Broyden update that takes each output for a
  /// parabola along it.
  void advance(Sample to, const Solution& solution);

  /// A step from an updated Jacobian was rejected. Broyden's update makes that interpolate the point tried.
  void note_rejection(const Sample& tried);

  /// Moves anywhere. Nothing but `differentiate` may come next.
  void jump(Sample to);

  /// Before a jump back: the last steps have shown neither curvature nor scales that hold there.
  void forget_steps() {
    hessian_.forget();
    scales_.forget_steps();
  }

  /// Changes what is minimised; likewise.
  void change_merit(Merit merit);

  /// Changes only its penalty parameters and back-offs.
  void set_merit(Merit merit) { merit_ = std::move(merit); }

  /// For steps of at most `limits` in each variable, within the bounds.
  [[nodiscard]] Subproblem subproblem(const Vector& limits) const;

  [[nodiscard]] Iterate current() const {
    return {at_, merit_, jacobian_, norms_, multipliers_, typical_x()};
  }
  [[nodiscard]] const Sample& at() const { return at_; }
  [[nodiscard]] const Merit& merit() const { return merit_; }
  [[nodiscard]] double value() const { return merit_(at_.y); }
  [[nodiscard]] const Jacobian& jacobian() const { return jacobian_; }
  [[nodiscard]] const linalg::Curvature& curvature() const { return matrix_; }
  [[nodiscard]] const Vector& norms() const { return norms_; }
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }
  [[nodiscard]] const OutputNoise& noise() const { return noise_; }
  [[nodiscard]] Vector scales() const { return scales_.at(at_.x); }
  [[nodiscard]] Vector typical_x() const { return scales_.typical_x(at_.x); }
  [[nodiscard]] const Scales& scaling() const { return scales_; }
  void note_trial(View x, double ratio) { scales_.poles().note_trial(at_.x, x, ratio); }
  void widen(View move) { scales_.widen(move); }

  /// The steps of the last differences, as a share of the scales; 0 before the first.
  [[nodiscard]] double spacing() const { return spacing_; }
  /// Whether none of them failed all around.
  [[nodiscard]] bool complete() const { return complete_; }
  /// The likely error of the merit.
  [[nodiscard]] double error() const { return noise_.of_mixture(multipliers_); }
  /// Whether that is far more than rounding would make it.
  [[nodiscard]] bool noisy() const;
  /// The steps of differences that balance it against curvature.
  [[nodiscard]] double noise_spacing() const;
  /// Whether it is far more than six digits would.
  [[nodiscard]] bool coarse() const;

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] double resolution(const OutputNoise& noise) const;
  [[nodiscard]] double choose_spacing(const Request& request, const OutputNoise& noise) const;
  void learn(const JacobianEstimate& estimate);
  void update_broyden(const Vector& step, const Vector& residual, double factor);
  void update_gauss_newton();
  void derive();

  const Problem& problem_;
  Sample at_;
  Merit merit_;
  Scales scales_;
  OutputNoise noise_;
  Jacobian jacobian_;
  Vector norms_;        // of the Jacobian as it was taken
  Vector multipliers_;  // of the last step that was taken
  Hessian hessian_;
  Vector scaled_by_;  // the scales that the norms are for
  double spacing_ = 0;
  bool complete_ = true;
  linalg::Curvature matrix_;        // B
  linalg::Curvature gauss_newton_;  // follows from the Jacobian
};

}  // namespace ldgbm::methods::sqp

#pragma once

#include "database.hpp"
#include "ldgbm/core/jacobian.hpp"
#include "ldgbm/core/kernel_regression.hpp"

namespace ldgbm::methods::grid {

/// A polynomial for each output, which is exact at a centre and is fitted to the samples nearest to that. No
/// point between the values of a grid can be asked, so it stands in for derivatives.
class Model {
 public:
  /// For steps of about `radius`. `centre` must outlive it.
  Model(const Lattice& lattice, const Database& database, const Sample& centre, double radius);

  [[nodiscard]] const Sample& centre() const { return centre_; }
  /// The distances over which the outputs are expected to bend.
  [[nodiscard]] const Vector& lengths() const { return lengths_; }
  [[nodiscard]] const Jacobian& jacobian() const { return jacobian_; }
  /// Of the outputs mixed by the multipliers.
  [[nodiscard]] linalg::Table hessian(View multipliers) const;
  /// The outputs at x, less those of the linearisation.
  [[nodiscard]] Vector bend(const Vector& x) const;

 private:
  [[nodiscard]] Vector place_of(const Vector& x) const;
  [[nodiscard]] std::vector<const Sample*> nearest_samples(const Database& database) const;
  [[nodiscard]] KernelRegression regression_on(const std::vector<const Sample*>& samples) const;

  const Sample& centre_;
  double radius_;  // in lengths
  Vector lengths_;
  std::vector<const Sample*> samples_;
  KernelRegression regression_;
  Jacobian jacobian_;
  linalg::Table residuals_;  // of the linearisation, at each sample
};

}  // namespace ldgbm::methods::grid

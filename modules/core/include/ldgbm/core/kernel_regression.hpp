#pragma once

#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::methods {

/// Regression by polynomials around 0, as a Gaussian process: the fit is the sum over the samples k of a
/// coefficient times kernel(u, u_k). Of the quadratics that fit alike, it takes the one with the least
/// Frobenius norm of its Hessian (Powell, 2004), so a few more samples than variables will do.
class KernelRegression {
 public:
  /// Variances of the parts of the polynomial, over that of a second derivative. With p = u . v, the kernel:
  ///   p^2 + linear (p + 1) + cubic p^3 + diagonal sum u_j^2 v_j^2 + isotropic |u|^2 |v|^2.
  struct Prior {
    double linear;
    bool through_origin = false;  ///< whether the fit is 0 there; the kernel then lacks the 1
    double cubic = 0;
    double diagonal = 0;
    double isotropic = 0;
  };

  /// `places` has a row for each of the variances of the samples' errors.
  KernelRegression(linalg::Table places, linalg::View errors, const Prior& prior);

  [[nodiscard]] std::size_t size() const { return factor_.columns(); }
  [[nodiscard]] const linalg::Table& places() const { return places_; }

  /// Those of the fit to these values.
  [[nodiscard]] Vector coefficients(Vector values) const;

  /// Of that fit, at 0.
  [[nodiscard]] double level(linalg::View coefficients) const;
  [[nodiscard]] Vector gradient(linalg::View coefficients) const;
  [[nodiscard]] linalg::Table hessian(linalg::View coefficients) const;

  /// The terms of the kernel above the first degree, between u and each of the first `count` samples.
  [[nodiscard]] Vector curved_part(linalg::View u, std::size_t count) const;

 private:
  Prior prior_;
  linalg::Table places_;
  linalg::Table squares_;  // of their entries
  Vector squared_lengths_;
  linalg::Table factor_;
};

}  // namespace ldgbm::methods

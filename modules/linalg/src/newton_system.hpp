#pragma once

#include <optional>

#include "contest.hpp"
#include "elimination.hpp"
#include "ldgbm/linalg/symmetric.hpp"

namespace ldgbm::linalg {

/// The n by n matrix of a step of the interior point method: H, the stiffness of the bounds, and that of each
/// piece times the outer product of its gradient less the mean of its group's.
///
/// A sparse one leaves out whatever would fill it, which is of low rank or small. It is then a
/// preconditioner.
class NewtonSystem {
 public:
  /// Both must outlive it.
  NewtonSystem(const Piecewise& problem, const Contest& contest);

  /// `stiffness` lists the pieces, the lower bounds and the upper.
  void factorise(View stiffness);
  void solve(std::span<double> right_side) const;

  /// A large dense one may skip the pieces that are far softer than the diagonal, as most soon are of those
  /// that do not bind. The next step removes the residual that this leaves.
  void set_thrift(bool wanted) { thrifty_ = wanted && !factor_ && problem_.gradient.size() >= least_blocked; }
  [[nodiscard]] bool thrifty() const { return thrifty_; }

  /// The rank of what a sparse one has left out, or has in doubt.
  [[nodiscard]] std::size_t left_out() const { return left_out_; }

 private:
  void begin_with_curvatures(View stiffness);
  void add_group(const Contest::Group& group, View stiffness);
  void add_spread(const Contest::Group& group, View stiffness);
  void add_across_rows(const Contest::Group& group, View stiffness);
  void add(std::size_t r, double factor, View values);

  const Piecewise& problem_;
  const Contest& contest_;
  Curvature matrix_;
  std::size_t left_out_ = 0;
  bool thrifty_ = false;
  Vector compliances_;  // the inverse of the diagonal before the pieces, if it is thrifty
  std::vector<double> mean_;
  std::vector<double> deviation_;

  std::optional<OuterProducts> gathered_;  // for a dense matrix
  std::optional<SparseFactor> factor_;     // for a sparse one

  // A group whose pieces lie in different rows takes u u' / total from the sparse matrix K.
  struct Downdate {
    Vector u;
    double total = 0;
    Vector solved{};  ///< K^-1 u
    double pivot = 0;
  };
  std::optional<Downdate> downdate_;
};

}  // namespace ldgbm::linalg

#pragma once

#include "ldgbm/core/output_noise.hpp"

namespace ldgbm::methods::sqp {

/// Takes the Jacobians of the trust-region and bundle methods. For a sparse problem it also keeps the pattern
/// true, and the dense rows up to date. Either may be `due`, and then takes iterations of its own.
class Differences {
 public:
  /// `problem` must outlive it.
  explicit Differences(const Problem& problem);

  /// The stencil gets the pattern, and one more evaluation tests that and the dense rows. Returns nothing if
  /// work is due first. It changes the state, so nothing may be asked after it in the iteration.
  Generator<std::optional<JacobianEstimate>> take(Stencil stencil, const Sample& site, View multipliers,
                                                  const OutputNoise& noise, support::Random& random);
  /// The Jacobian has the pattern.
  void write(const JacobianEstimate& estimate, Jacobian& jacobian) const;

  [[nodiscard]] bool due() const { return due_ != Due::nothing; }
  Generator<> catch_up(const Vector& scales, support::Random& random);
  /// Where `take` has returned nothing, until it succeeds.
  [[nodiscard]] const Sample* interrupted_at() const { return interrupted_ ? &site_ : nullptr; }
  void forget_site();

  /// Before a verdict: a thorough test of the pattern, by moves of this share of the scales. Returns a better
  /// one if there is any.
  [[nodiscard]] Generator<std::optional<Sparsity>> verify(const Sample& at, double share, Vector scales,
                                                          support::Random& random) const;
  void adopt(Sparsity sparsity);

  [[nodiscard]] const Sparsity& sparsity() const { return sparsity_; }
  /// Of the work that is due.
  [[nodiscard]] const char* phase() const { return due_ == Due::pattern ? "pattern" : "dense_rows"; }
  [[nodiscard]] const char* activity() const;

  void transfer(checkpoint::Archive& archive);

 private:
  enum class Due { nothing, pattern, dense_rows, dense_problem };

  [[nodiscard]] std::optional<std::size_t> stale_dense_row(const Sample& site, const Sample& check,
                                                           View multipliers, const OutputNoise& noise) const;
  Generator<> continue_dense_rows();

  const Problem& problem_;
  Sparsity sparsity_;
  Due due_ = Due::nothing;
  bool interrupted_ = false;
  Sample site_;
  std::vector<Vector> dense_rows_;  // 0 until they are needed
  Vector steps_;                    // of their differences
  bool central_ = false;
  std::size_t next_variable_ = 0;  // of those; n once they have been taken at the site
};

}  // namespace ldgbm::methods::sqp

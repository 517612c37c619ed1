#pragma once

#include "accuracy.hpp"
#include "iterate.hpp"
#include "record.hpp"

namespace ldgbm::methods::sqp {

/// The merit, with weights that suit kinks unless it has them already, and margins that suit ScalarFallback.
[[nodiscard]] Merit merit_for_kinks(const Iterate& from, const Accuracy& accuracy, bool has_penalties);

/// The method for one value, run on the merit: for outputs that have kinks inside them, or that defeat the
/// linear model in another way. The weights start from the model's, and are raised where they prove too low.
class ScalarFallback {
 public:
  ScalarFallback(const Problem& problem, const Iterate& from, Merit merit);

  Generator<> iterate(double tolerance);

  [[nodiscard]] const Iterative& method() const { return *method_; }
  [[nodiscard]] const Merit& merit() const { return merit_; }
  [[nodiscard]] const Sample& lowest() const { return lowest_.sample; }
  [[nodiscard]] std::uint64_t stand_ins() const { return stand_ins_ + method_->stand_ins(); }

  void transfer(checkpoint::Archive& archive);

 private:
  void start(Sample from);
  [[nodiscard]] bool penalties_too_low(double tolerance);
  void raise_penalties();

  const Problem& problem_;
  Merit merit_;
  Vector norms_;
  Sample start_;
  Record lowest_;
  Vector window_start_;  // the lowest outputs then
  std::size_t window_ = 0;
  int raises_ = 0;
  std::uint64_t stand_ins_ = 0;  // before the last start
  std::unique_ptr<Iterative> method_;
};

}  // namespace ldgbm::methods::sqp

#pragma once

#include "accuracy.hpp"
#include "record.hpp"
#include "standpoint.hpp"

namespace ldgbm::methods::composite {

/// The merit, with weights that suit kinks unless it has them already, and margins that suit Penalised.
[[nodiscard]] Merit merit_for_kinks(const Standpoint& from, const Accuracy& accuracy, bool weighted);

/// The method for one value, run on the merit: for outputs that have kinks inside them, or that defeat the
/// linear model in another way. The weights start from the model's, and are raised where they prove too low.
class Penalised {
 public:
  Penalised(const Setup& setup, const Standpoint& from, Merit merit);

  Generator<> iterate(double tolerance);

  [[nodiscard]] const Iterative& method() const { return *method_; }
  [[nodiscard]] const Merit& merit() const { return merit_; }
  [[nodiscard]] const Reading& lowest() const { return lowest_.reading; }
  [[nodiscard]] std::uint64_t stand_ins() const { return stand_ins_ + method_->stand_ins(); }

  void transfer(checkpoint::Archive& archive);

 private:
  void start(Reading from);
  [[nodiscard]] bool weights_too_low(double tolerance);
  void raise_weights();

  const Setup& setup_;
  Merit merit_;
  Vector norms_;
  Reading start_;
  Record lowest_;
  Vector lap_start_;  // the lowest outputs then
  std::size_t lap_ = 0;
  int raises_ = 0;
  std::uint64_t stand_ins_ = 0;  // before the last start
  std::unique_ptr<Iterative> method_;
};

}  // namespace ldgbm::methods::composite

#pragma once

#include "ldgbm/core/method.hpp"

namespace ldgbm::methods::bundle {

/// Recognises a constant that a model returns in place of a failure, such as 1000 or 1e10. It is a positive
/// value, well above the start's, that comes back to the last bit in several batches, with nothing near it.
class StandIns {
 public:
  explicit StandIns(double start_value) : start_(start_value), lowest_(start_value) {}

  /// Takes the values of a batch, and turns the stand-in into infinity once it is known.
  void screen(std::span<double> values);

  [[nodiscard]] bool known() const { return known_.has_value(); }
  /// How often it has been told, also before it was known.
  [[nodiscard]] std::uint64_t count() const { return count_; }

  void transfer(checkpoint::Archive& archive) {
    archive(start_, lowest_, known_, count_, suspect_, sightings_, batches_in_a_row_);
  }

 private:
  void watch(View values);

  double start_;
  double lowest_;
  std::optional<double> known_;
  std::uint64_t count_ = 0;
  double suspect_ = 0;
  std::uint64_t sightings_ = 0;         // of the suspect
  std::uint64_t batches_in_a_row_ = 0;  // with it, and with no value in the gap below it
};

}  // namespace ldgbm::methods::bundle

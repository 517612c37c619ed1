#pragma once

#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::methods::bundle {

/// A stretch of iterations that together reduce f by less than ftol. A descent ends with one that is long
/// enough.
class StallWindow {
 public:
  /// An extended window lasts long enough for null steps to show f in every direction.
  StallWindow(std::size_t n, double value, bool extended)
      : n_(static_cast<double>(n)), extended_(extended), mark_(value), last_(value) {}

  /// Records an iteration that ended at `value`. Returns whether it moved f at all.
  bool record_value(double value, double ftol);

  /// The model, before it was enlarged, predicted less than ftol.
  void record_satisfied() { ++satisfied_; }

  /// The iteration was not idle, however little it reduced f. It found one more piece of a maximum, or a line
  /// on which f was still falling.
  void record_progress() { excused_ = std::min(excused_ + 1, length_); }

  /// Whether it is half over: the time to try without the metric, in case that is what holds steps back.
  [[nodiscard]] bool halfway(bool noisy) const { return satisfied_ > 0 && idle() == window(noisy) / 2; }
  /// Whether it is over, with the model satisfied more than once.
  [[nodiscard]] bool stationary(bool noisy) const { return idle() >= window(noisy) && satisfied_ > 1; }
  /// Whether it has gone on so long that the model never will be.
  [[nodiscard]] bool exhausted(bool noisy) const;

  [[nodiscard]] bool extended() const { return extended_; }
  [[nodiscard]] std::uint64_t length() const { return length_; }
  [[nodiscard]] std::uint64_t idle() const { return length_ - excused_; }
  /// The idle iterations that it needs.
  [[nodiscard]] std::uint64_t window(bool noisy) const;
  /// Those of its iterations that moved f.
  [[nodiscard]] std::uint64_t moves() const { return moves_; }
  /// Of the whole descent.
  [[nodiscard]] std::uint64_t iterations() const { return before_ + length_; }

  void transfer(checkpoint::Archive& archive) {
    archive(extended_, mark_, last_, before_, length_, satisfied_, excused_, moves_);
  }

 private:
  [[nodiscard]] double pieces() const;

  double n_;
  bool extended_;
  double mark_;  // f as it began
  double last_;
  std::uint64_t before_ = 0;  // the descent's iterations until then
  std::uint64_t length_ = 0;
  std::uint64_t satisfied_ = 0;
  std::uint64_t excused_ = 0;
  std::uint64_t moves_ = 0;
};

}  // namespace ldgbm::methods::bundle

#pragma once

#include <optional>
#include <vector>

#include "ldgbm/core/evaluate.hpp"

/// A sentinel value is a constant that a model returns in place of a failure, such as 1000 or 1e10. Taken for
/// a true value, it gives derivatives that mean nothing.
namespace ldgbm::methods {

/// Recognises a sentinel by its return. It is a positive value, well above the start's, that comes back to
/// the last bit in several batches, across a gap in which f has no values though it resolves far smaller
/// changes.
class RepeatedSentinel {
 public:
  explicit RepeatedSentinel(double start_value) : start_(start_value), lowest_(start_value) {}

  /// The points of one iteration may all lie on one flat piece of f, so the evidence must span two.
  void begin_iteration() { carried_over_ = batches_in_a_row_ > 0; }

  /// Takes the values of a batch, and turns the sentinel into infinity once it is known.
  void screen(std::span<double> values);

  [[nodiscard]] bool known() const { return known_.has_value(); }
  /// How often it has been told, also before it was known.
  [[nodiscard]] std::uint64_t count() const { return count_; }

  void transfer(checkpoint::Archive& archive) {
    archive(start_, lowest_, resolution_, known_, count_, suspect_, sightings_, batches_in_a_row_);
  }

 private:
  void gather_evidence(View values);

  double start_;
  double lowest_;
  double resolution_ =
      1;  // the least difference from the lowest value that has been seen, or that of integers
  std::optional<double> known_;
  std::uint64_t count_ = 0;
  double suspect_ = 0;
  std::uint64_t sightings_ = 0;         // of the suspect
  std::uint64_t batches_in_a_row_ = 0;  // with it, and with no value in the gap below it
  bool carried_over_ = false;           // whether those began in an earlier iteration
};

/// Whether a size is round, such as 1000, 999999 or 5e9, and well beyond that at the best point.
[[nodiscard]] bool looks_like_sentinel(double size, double at_best);

/// Recognises a sentinel among several outputs by its digits. A single one would spoil a whole column of a
/// Jacobian, so it is avoided at first sight. But digits are only a hint, and it is counted on more evidence.
class RoundSentinels {
 public:
  /// Whether output i has such a value on its bad side. `on_new_bound` says that the point lies on a bound on
  /// which the best one does not.
  bool screen(const Outputs& shape, std::size_t i, double value, double at_best, bool on_new_bound);

  /// The points with such values, but for those that may be true.
  [[nodiscard]] std::uint64_t count() const;

  void transfer(checkpoint::Archive& archive);

 private:
  struct Suspect {
    std::size_t output = 0;
    double size = 0;
    std::uint64_t sightings = 0;
    std::uint64_t unexplained = 0;  ///< those off the bounds, where no round x explains a round output
    bool cleared = false;           ///< the output has since come near it by true values

    void transfer(checkpoint::Archive& archive) { archive(output, size, sightings, unexplained, cleared); }
  };

  std::vector<Suspect> suspects_;
};

}  // namespace ldgbm::methods

#pragma once

#include "check.hpp"
#include "ldgbm/core/local_solver.hpp"

namespace ldgbm::methods::bundle {

/// All that bears on whether a run is over, after a descent and its check.
struct Findings {
  std::size_t variables = 0;
  double value = 0;  ///< the lowest
  double ftol = 0;   ///< wanted there
  Geometry geometry{};

  Descent::Phase end = Descent::Phase::stationary;
  double overlooked = 0;       ///< how far the descent ended above the lowest value
  double check_reduction = 0;  ///< the part of that which the check found
  double predicted = 0;        ///< the reduction that its model still predicted
  double worked_to = 0;        ///< the least reduction that it looked for
  std::uint64_t moves = 0;     ///< in its last stall window
  bool obstructed = false;     ///< a hidden constraint held its step back
  bool extended = false;       ///< see StallWindow
  bool concave = false;        ///< it saw cuts above f
  bool sloped = false;         ///< it saw any slope

  double reduction_within_scale = infinity;  ///< the most that its cuts allow: see greatest_reduction
  double reduction_within_basis = infinity;  ///< the same within the horizon of its basis

  double noise = 0;
  bool noisy = false;
  double least_change = 0;           ///< see Precision
  double least_modelled_change = 0;  ///< likewise

  /// The least reduction that both matters and can be seen.
  [[nodiscard]] double least() const { return std::max(ftol, least_change); }
};

/// What comes after a check.
struct Decision {
  enum class Next { go_on, descend, descend_extended, stop };
  Next next = Next::descend;
  Verdict verdict{};      ///< for a stop
  bool at_floor = false;  ///< whether f has fallen to 0, so that nothing lower need be sought
};

/// The stop rule. docs/methods.md gives it in words.
class TerminationTest {
 public:
  explicit TerminationTest(double start_value) : start_value_(start_value) {}

  /// For the check of a descent that has ended so.
  [[nodiscard]] bool wants_gradient_sampling(const Descent& descent, const Tolerance& tolerance) const;
  [[nodiscard]] bool has_decided() const { return mark_ < infinity; }

  [[nodiscard]] Decision decide(const Findings& found);

  /// For a run that goes on after its verdict.
  void reopen() { fruitless_ = sluggish_ = 0; }

  void transfer(checkpoint::Archive& archive) {
    archive(start_value_, mark_, fruitless_, sluggish_, changed_, concave_, followed_);
  }

 private:
  [[nodiscard]] bool vanished(const Findings& found) const;
  [[nodiscard]] bool fell_to_zero(const Findings& found) const;
  [[nodiscard]] std::optional<std::string> reason_to_converge(const Findings& found) const;
  [[nodiscard]] bool exhausted(const Findings& found) const;

  double start_value_;
  double mark_ = infinity;       // f at the last decision
  std::uint64_t fruitless_ = 0;  // descents in a row that gained nothing, in a basis that was right
  std::uint64_t sluggish_ = 0;   // and that gained little, in any basis
  bool changed_ = false;         // whether f ever has
  bool concave_ = false;         // whether any descent has seen cuts above f
  bool followed_ = false;        // see Geometry
};

}  // namespace ldgbm::methods::bundle

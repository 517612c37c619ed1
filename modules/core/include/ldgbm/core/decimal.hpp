#pragma once

namespace ldgbm::methods {

/// A number with no more digits than this was printed, or written by hand.
inline constexpr int most_printed_digits = 13;

/// The shortest decimal text that gives a double back.
struct Decimal {
  int digits = 0;    ///< significant ones
  int exponent = 0;  ///< of the first
  bool all_nines = false;

  /// A unit in the last place; 0 if there are more than `most_printed_digits`.
  [[nodiscard]] double last_place() const;
};

/// `value` must be finite.
[[nodiscard]] Decimal decimal_of(double value);

}  // namespace ldgbm::methods

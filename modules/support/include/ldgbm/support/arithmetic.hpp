#pragma once

#include <bit>
#include <cfenv>
#include <cstdint>
#include <limits>

/// A host may trap floating-point exceptions, round in another mode, or flush subnormal numbers to 0.
namespace ldgbm::support {

/// While it lasts, the thread has IEEE 754's default arithmetic. Then the host has its own back, with its
/// flags as they were.
class DefaultArithmetic {
 public:
  // Never inlined, so that no compiler moves arithmetic across them.
  [[gnu::noinline]] DefaultArithmetic();
  [[gnu::noinline]] ~DefaultArithmetic();
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;

 private:
#if defined(__x86_64__) && defined(__SSE2__)
  unsigned host_;  // the register MXCSR, which is far quicker to switch than the whole environment
#else
  std::fenv_t host_{};
#endif
};

// The rest needs no such guard, since it reads only the bits.

/// An integer that orders as the number does. A NaN lies beyond the infinity of its sign.
[[nodiscard]] constexpr std::int64_t rank_of(double number) {
  const auto bits = std::bit_cast<std::int64_t>(number);
  return bits < 0 ? std::numeric_limits<std::int64_t>::min() - bits : bits;
}

/// Whether it is NaN or +infinity.
[[nodiscard]] constexpr bool is_failure(double value) {
  constexpr std::int64_t infinite = rank_of(std::numeric_limits<double>::infinity());
  return rank_of(value) >= infinite || rank_of(value) < -infinite;
}

/// The product of two such numbers neither overflows nor is subnormal.
[[nodiscard]] constexpr bool is_moderate(double number) {
  const std::int64_t size = std::bit_cast<std::int64_t>(number) & std::numeric_limits<std::int64_t>::max();
  return size == 0 || (size > rank_of(0x1p-500) && size < rank_of(0x1p500));
}

}  // namespace ldgbm::support

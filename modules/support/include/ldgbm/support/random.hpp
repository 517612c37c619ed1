#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

namespace ldgbm::support {

/// Scrambles 64 bits: the finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
[[nodiscard]] constexpr std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

/// It is the same for equal numbers, so for 0 and -0 too.
[[nodiscard]] inline std::uint64_t hash_of(std::span<const double> numbers) {
  std::uint64_t hash = numbers.size();
  for (const double number : numbers) hash = mix(hash + std::bit_cast<std::uint64_t>(number + 0.0));
  return hash;
}

/// Random numbers that are the same on every platform, which those of <random>'s distributions are not.
/// A method opens one stream for each iteration, so its seed and iteration count are its whole random state.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(mix(mix(seed) + stream)) {}

  std::uint64_t bits() { return mix(state_ += 0x9e3779b97f4a7c15U); }

  /// Uniform on [low, high).
  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * 0x1p-53 * static_cast<double>(static_cast<std::int64_t>(bits() >> 11U));
  }

  /// Three numbers uniform on [-0.5, 0.5), of 21 bits each, for the price of one.
  std::array<double, 3> three_centred() {
    const std::uint64_t all = bits();
    const auto part = [all](unsigned shift) {
      return 0x1p-21 * static_cast<std::int32_t>((all >> shift) & 0x1fffffU) - 0.5;
    };
    return {part(0), part(21), part(42)};
  }

  /// -1 or 1.
  double sign() { return static_cast<double>(static_cast<int>(bits() & 2U) - 1); }

  /// Uniform on 0, ..., count - 1.
  std::size_t below(std::size_t count) { return bits() % count; }

 private:
  std::uint64_t state_;
};

}  // namespace ldgbm::support

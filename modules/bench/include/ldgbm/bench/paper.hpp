#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "ldgbm/options.hpp"

namespace ldgbm::bench {

inline constexpr std::array<std::string_view, 4> paper_codes{"SolvOpt", "LMBM", "DGM", "LDGBM"};

/// What the paper reports for one case, by code, at each code's own stop. 0 is a failure, or not reported.
struct PaperRow {
  std::string_view id;
  std::size_t n = 0;
  std::array<std::uint64_t, 4> evaluations{};
  std::array<double, 4> seconds{};  ///< on its 1.8 GHz Core 2

  /// Of the codes that solved the case.
  [[nodiscard]] std::uint64_t fewest() const;
};

/// All zero for a case that is not in the paper.
[[nodiscard]] PaperRow paper_row(std::string_view id, std::size_t n);

/// The paper's code that a method of ours is compared with.
[[nodiscard]] std::size_t paper_column(Method method);

}  // namespace ldgbm::bench

#pragma once

#include "field_data.hpp"
#include "ldgbm/plot/figure.hpp"

namespace ldgbm::cli {

// An axis is logarithmic if its values are positive and this far apart.
inline constexpr double logarithmic_ratio = 30;

/// One for each site, with its residuals. `numbers` are those of the best evaluation. Its `folder` may be
/// named, and then gives the curve between the measurements.
[[nodiscard]] std::vector<plot::Panel> panels_of(const Fit& fit, const TabledOutput& table,
                                                 std::span<const double> numbers,
                                                 const std::filesystem::path& folder);

}  // namespace ldgbm::cli

#pragma once

#include "ldgbm/problems/models.hpp"

/// Test problems with many local minima. All have bounds and no constraints, and start anywhere within the
/// bounds. Each seed draws other starts, data, shifts and rotations.
namespace ldgbm::problems {

/// Peaks, frequencies and the places of sensors, fitted to exact data.
[[nodiscard]] std::vector<Model> multimodal_fits(std::uint64_t seed);

/// Packings of circles, clusters of atoms, and the centres of clusters of points.
[[nodiscard]] std::vector<Model> arrangements(std::uint64_t seed);

/// The usual functions of global optimisation. Those whose minimum would be at the centre are shifted and
/// rotated.
[[nodiscard]] std::vector<Model> multimodal_classics(std::uint64_t seed);

}  // namespace ldgbm::problems

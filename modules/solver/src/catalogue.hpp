#pragma once

#include <cstdint>
#include <memory>

#include "ldgbm/strategy/strategy.hpp"
#include "settings.hpp"

namespace ldgbm::solver {

[[nodiscard]] std::unique_ptr<methods::strategy::Strategy> make_method(
    Method method, methods::Problem problem, const methods::Start& start,
    std::optional<methods::strategy::Bar> rival);

/// Whether the method itself, without its audit, is still that of release 1.0.
[[nodiscard]] bool unchanged_since_format_1(Method method);

/// Builds with the same revision of a method ask the same points, and save its state alike.
[[nodiscard]] std::uint64_t revision_of(const Settings& settings);

}  // namespace ldgbm::solver

#pragma once

#include <cstdint>
#include <memory>

#include "ldgbm/methods/method.hpp"
#include "ldgbm/options.hpp"

namespace ldgbm::solver {

[[nodiscard]] std::unique_ptr<methods::Iterative> make_method(Method method, const methods::Setup& setup);

/// Builds with the same revision of a method ask the same points, and save its state alike.
[[nodiscard]] std::uint64_t revision_of(Method method);

}  // namespace ldgbm::solver

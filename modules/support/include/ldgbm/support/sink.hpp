#pragma once

#include <functional>
#include <string_view>

namespace ldgbm::support {

/// Takes bytes, piece by piece.
using Sink = std::function<void(std::string_view bytes)>;

}  // namespace ldgbm::support

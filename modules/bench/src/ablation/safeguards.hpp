#pragma once

#include <string>
#include <vector>

#include "pools.hpp"

namespace ldgbm::bench {

/// A part of the default method that it could run without.
struct Safeguard {
  std::string name;
  std::string off;  ///< the settings that switch it off; see Overrides
  std::vector<Pool> pools;
};

[[nodiscard]] std::vector<Safeguard> safeguards();

}  // namespace ldgbm::bench

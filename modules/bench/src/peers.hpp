#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ldgbm/bench/trial.hpp"

namespace ldgbm::bench {

struct Contender {
  std::string name;
  std::function<Trial(const problems::Problem&, const Rules&)> run;
};

/// Our default method, then the peers from NLopt and pagmo.
[[nodiscard]] std::vector<Contender> contenders();

}  // namespace ldgbm::bench

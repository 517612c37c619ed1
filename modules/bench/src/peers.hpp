#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ldgbm/bench/model_trial.hpp"

namespace ldgbm::bench {

template <class Case>
struct Entrant {
  std::string name;
  std::function<Trial(const Case&, const Rules&)> run;
};
using Contender = Entrant<problems::Problem>;
using ModelContender = Entrant<ModelCase>;

/// Our default method, then the peers from NLopt and pagmo.
[[nodiscard]] std::vector<Contender> contenders();

/// Our default method, and NLopt's methods for one smooth value.
[[nodiscard]] std::vector<ModelContender> smooth_contenders(bool in_a_box);

inline constexpr const char* one_value = "one value";
inline constexpr const char* one_start = "one start";

/// Our default method told the outputs, the same told one value, and NLopt's methods for constraints.
[[nodiscard]] std::vector<ModelContender> model_contenders();

/// Our default method. For `bounded` problems, then the rounding of its continuous answer and pagmo's methods
/// for mixed integers; for the others, our method without the domains.
[[nodiscard]] std::vector<ModelContender> mixed_contenders(bool bounded);

/// Our default method with several starts, the same told one value, and with one start. Then the global
/// methods of pagmo and NLopt.
[[nodiscard]] std::vector<ModelContender> global_contenders();

}  // namespace ldgbm::bench

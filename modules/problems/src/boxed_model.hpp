#pragma once

#include "ldgbm/problems/multimodal.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::problems {

/// The bounds of a part of a model, such as a peak or an atom.
using PartBounds = std::vector<std::pair<double, double>>;

/// A model of so many like parts, which starts anywhere within its bounds.
[[nodiscard]] inline Model boxed_model(Model model, const PartBounds& part, std::size_t parts,
                                       support::Random& random) {
  for (std::size_t j = 0; j < parts * part.size(); ++j) {
    const auto [lower, upper] = part[j % part.size()];
    model.lower.push_back(lower);
    model.upper.push_back(upper);
    model.start.push_back(random.uniform(lower, upper));
  }
  return model;
}

}  // namespace ldgbm::problems

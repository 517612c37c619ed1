#include "ldgbm/bench/mixed.hpp"

#include <stdexcept>

#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/mixed.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {
namespace {

// Every kind of fit meets every loss twice.
constexpr std::uint64_t generated_mixed = 42;
constexpr std::uint64_t random_starts = 2;

ModelCase mixed_case(const problems::Model& model) { return {model, model.optimum + model.accuracy}; }

/// From its own start, and from random ones at which it has a value.
void add_starts(const problems::Model& model, std::uint64_t seed, std::vector<ModelCase>& cases) {
  cases.push_back(mixed_case(model));
  support::Random random(seed);
  for (std::uint64_t found = 0; found < random_starts;) {
    const problems::Model moved = problems::started_anywhere(model, random.bits());
    if (linalg::max_abs(moved.outputs(moved.start)) == linalg::infinity) continue;
    cases.push_back(mixed_case(moved));
    ++found;
  }
}

}  // namespace

std::vector<ModelCase> mixed_set(std::string_view name, std::uint64_t seed) {
  if (std::ranges::find(mixed_set_names, name) == mixed_set_names.end())
    throw std::invalid_argument(
        support::concat("there is no set '", name, "' of problems with discrete variables"));
  std::vector<ModelCase> cases;
  if (name == "published") {
    for (const auto& models : {problems::mixed_designs(), problems::mixed_processes()})
      for (const problems::Model& model : models) add_starts(model, seed, cases);
    return cases;
  }
  const bool folded = name.ends_with("one-value");
  for (std::uint64_t k = (seed - 1) * generated_mixed; k < seed * generated_mixed; ++k) {
    // The counting problems with even seeds have no constraint.
    const problems::Model model = name == "enumerated"       ? problems::enumerated_design(k)
                                  : name == "unlike"         ? problems::unlike_quantities(k)
                                  : name.starts_with("fits") ? problems::mixed_fit(k)
                                                             : problems::counting_problem(folded ? 2 * k : k);
    cases.push_back(mixed_case(folded ? problems::as_one_value(model) : model));
  }
  return cases;
}

ModelCase relaxed(ModelCase task) {
  task.model.domains.clear();
  return task;
}

}  // namespace ldgbm::bench

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>

#include "ldgbm/problems/problem.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {

using support::concat;

double Problem::error(double value) const { return (value - optimum) / (1 + std::abs(optimum)); }

double Problem::solved_below() const {
  return optimum + accuracy.value_or(n() <= 50 ? 5e-4 : 1e-3) * (1 + std::abs(optimum));
}

std::vector<Problem> paper_cases() {
  std::vector<Problem> cases = small_problems();
  for (const std::size_t n : {50U, 200U, 1000U})
    std::ranges::move(scalable_problems(n), std::back_inserter(cases));
  return cases;
}

Problem find(std::string_view name, std::optional<std::size_t> n) {
  std::string known;
  for (const Problem& problem : small_problems()) {
    known += problem.name + ", ";
    if (problem.id != name && problem.name != name) continue;
    if (n && *n != problem.n())
      throw std::invalid_argument(concat("n is ", *n, ", but ", name, " has ", problem.n(), " variables"));
    return problem;
  }
  if (n && *n < 2) throw std::invalid_argument(concat("n is ", *n, ", but must be at least 2"));
  for (const Problem& problem : scalable_problems(n.value_or(50))) {
    known += problem.name + ", ";
    if (problem.id == name || problem.name == name) return problem;
  }
  known.resize(known.size() - 2);
  throw std::invalid_argument(concat("there is no problem '", name, "'; the problems are ", known));
}

}  // namespace ldgbm::problems

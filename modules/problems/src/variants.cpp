#include <charconv>
#include <cmath>
#include <utility>

#include "ldgbm/problems/problem.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"
#include "rotation.hpp"

namespace ldgbm::problems {

Problem jittered(Problem problem, std::uint64_t seed) {
  support::Random random(seed, 1);
  for (double& entry : problem.start) entry += random.uniform(-0.3, 0.3) * (entry == 0 ? 1 : entry);
  problem.name += "/jittered";
  return problem;
}

Problem rotated(Problem problem, std::uint64_t seed) {
  support::Random random(seed, 2);
  const std::size_t n = problem.n();
  const Rotation rotation(n, random);
  std::vector<double> shift(n);
  for (double& entry : shift) entry = random.uniform(-1, 1);

  rotation.undo(problem.start);
  for (std::size_t j = 0; j < n; ++j) problem.start[j] += shift[j];
  problem.f = [f = std::move(problem.f), rotation, shift](Point y) {
    std::vector<double> x(y.size());
    for (std::size_t j = 0; j < y.size(); ++j) x[j] = y[j] - shift[j];
    rotation.apply(x);
    return f(x);
  };
  problem.name += "/rotated";
  return problem;
}

double printed(double value, int digits) {
  const std::string text = support::rounded(value, digits);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace ldgbm::problems

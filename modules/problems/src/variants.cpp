#include <boost/math/constants/constants.hpp>
#include <charconv>
#include <cmath>
#include <utility>

#include "ldgbm/problems/problem.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {
namespace {

struct Rotation {
  std::size_t i;
  std::size_t j;
  double cosine;
  double sine;

  void apply(std::vector<double>& x, double way) const {
    const double a = x[i];
    x[i] = cosine * a - way * sine * x[j];
    x[j] = way * sine * a + cosine * x[j];
  }
};

}  // namespace

Problem jittered(Problem problem, std::uint64_t seed) {
  support::Random random(seed, 1);
  for (double& entry : problem.start) entry += random.uniform(-0.3, 0.3) * (entry == 0 ? 1 : entry);
  problem.name += "/jittered";
  return problem;
}

Problem rotated(Problem problem, std::uint64_t seed) {
  support::Random random(seed, 2);
  const std::size_t n = problem.n();
  std::vector<Rotation> rotations;
  for (std::size_t k = 0; k < 3 * n; ++k) {
    const std::size_t i = random.below(n);
    const std::size_t j = (i + 1 + random.below(n - 1)) % n;
    const double angle = random.uniform(0, boost::math::double_constants::two_pi);
    rotations.push_back({i, j, std::cos(angle), std::sin(angle)});
  }
  std::vector<double> shift(n);
  for (double& entry : shift) entry = random.uniform(-1, 1);

  for (std::size_t k = rotations.size(); k-- > 0;) rotations[k].apply(problem.start, -1);
  for (std::size_t j = 0; j < n; ++j) problem.start[j] += shift[j];
  problem.f = [f = std::move(problem.f), rotations, shift](Point y) {
    std::vector<double> x(y.size());
    for (std::size_t j = 0; j < y.size(); ++j) x[j] = y[j] - shift[j];
    for (const Rotation& rotation : rotations) rotation.apply(x, 1);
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

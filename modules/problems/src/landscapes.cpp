// The kinds of function that the generator starts from.
#include <numeric>

#include "draft.hpp"
#include "ldgbm/linalg/kernels.hpp"
#include "ldgbm/support/text.hpp"
#include "rotation.hpp"
#include "terms.hpp"

namespace ldgbm::problems {
namespace {

using support::concat;
using support::Random;
using support::rounded;
/// A function of the offset from the solution, which it may overwrite.
using Shape = std::function<double(Numbers&)>;

enum class Norm { squares, sum, largest, length };

double measure(Norm norm, const Numbers& terms) {
  if (norm == Norm::squares) return linalg::dot(terms, terms);
  if (norm == Norm::length) return linalg::norm(terms);
  if (norm == Norm::largest) return maxl(terms);
  return std::accumulate(terms.begin(), terms.end(), 0.0,
                         [](double sum, double t) { return sum + std::abs(t); });
}

Norm draw_norm(Random& random) {
  constexpr std::array norms{Norm::squares, Norm::squares, Norm::sum, Norm::largest, Norm::length};
  return norms[random.below(norms.size())];
}

const char* name_of(Norm norm) {
  constexpr std::array names{"squares", "sum", "max", "length"};
  return names[static_cast<std::size_t>(norm)];
}

/// `shape` about a random solution, from a start at `offset` from it. Both are in turned coordinates if
/// `turned`.
Draft place(std::string name, Shape shape, Numbers offset, bool turned, Random& random) {
  const std::size_t n = offset.size();
  const Rotation rotation(turned ? n : 0, random);
  rotation.undo(offset);
  Numbers start = random.below(2) == 0 ? Numbers(n) : draw_numbers(n, 3, random);
  Numbers solution = start;
  linalg::add_multiple(-1, offset, solution);
  const auto f = [shape = std::move(shape), rotation, solution](Point x) {
    Numbers y(x.begin(), x.end());
    linalg::add_multiple(-1, solution, y);
    rotation.apply(y);
    return shape(y);
  };
  return {{"", std::move(name), f, std::move(start)}, std::move(solution)};
}

Draft bowl(std::size_t n, Random& random) {
  const Norm norm = draw_norm(random);
  const bool turned = random.below(2) == 0;
  Numbers offset = draw_numbers(n, 3, random);
  return place(
      concat("bowl-", name_of(norm)), [norm](Numbers& y) { return measure(norm, y); }, std::move(offset),
      turned, random);
}

// At the start every term is the largest, so no axis leads down.
Draft ties(std::size_t n, Random& random) {
  const bool chained = n <= 50 && random.below(3) == 0;
  const bool turned = !chained && random.below(3) == 0;
  Numbers offset(n);
  for (double& entry : offset) entry = random.sign();
  if (chained) std::partial_sum(offset.begin(), offset.end(), offset.begin());
  const auto shape = [chained](Numbers& y) {
    if (chained) std::adjacent_difference(y.begin(), y.end(), y.begin());
    return maxl(y);
  };
  return place(chained  ? "chained-ties"
               : turned ? "turned-ties"
                        : "ties",
               shape, std::move(offset), turned, random);
}

// The axes are graded from 1 to the ratio, or a few are steep, or all but a few.
Draft valley(std::size_t n, Random& random) {
  const Norm norm = draw_norm(random);
  const double ratio = draw_magnitude(1, 5, random);
  const std::size_t spectrum = random.below(3);
  const std::size_t few = 1 + random.below(std::clamp<std::size_t>(n - 1, 1, 3));
  Numbers weights(n, 1);
  for (std::size_t j = 1; j < n; ++j) {
    const double graded = std::pow(ratio, static_cast<double>(j) / static_cast<double>(n - 1));
    weights[j] = spectrum == 0 ? graded : j >= (spectrum == 1 ? n - few : few) ? ratio : 1;
  }
  Numbers offset = draw_numbers(n, 3, random);
  const bool on_the_floor = random.below(5) == 0;
  for (std::size_t j = 0; on_the_floor && j < n; ++j) offset[j] /= weights[j];
  const auto shape = [norm, weights](Numbers& y) {
    for (std::size_t j = 0; j < y.size(); ++j) y[j] *= weights[j];
    return measure(norm, y);
  };
  constexpr std::array spectra{"-graded-", "-few-steep-", "-few-gentle-"};
  Draft draft = place(concat("valley-", name_of(norm), spectra[spectrum], rounded(ratio, 1)), shape,
                      std::move(offset), true, random);
  draft.steepness = norm == Norm::squares ? ratio / 100 : ratio;  // a square of 1e-4 is as good as 1e-6
  return draft;
}

// A quadratic with up to n linear constraints that bind at the solution, with multipliers below 1.
Draft linear_penalty(std::size_t n, Random& random) {
  const double weight = draw_magnitude(1, 6, random);
  const bool equalities = random.below(3) == 0;
  Numbers multipliers(1 + random.below(std::min<std::size_t>(n, 10)));
  for (double& multiplier : multipliers) multiplier = random.uniform(0.1, 1);
  const auto shape = [=](Numbers& y) {
    double value = linalg::dot(y, y);
    for (std::size_t i = 0; i < multipliers.size(); ++i)
      value += weight * (equalities ? std::abs(y[i]) : std::max(y[i], 0.0)) - multipliers[i] * y[i];
    return value;
  };
  Numbers offset = draw_numbers(n, 3, random);
  Draft draft = place(concat(equalities ? "linear-equalities-" : "linear-inequalities-", rounded(weight, 1)),
                      shape, std::move(offset), true, random);
  draft.steepness = weight;
  return draft;
}

// A linear function in or on a ball of radius 1, whose centre is at -1 on the first axis.
Draft curved_penalty(std::size_t n, Random& random) {
  const double weight = draw_magnitude(1, 6, random);
  const bool equality = n > 1 && random.below(2) == 0;
  const bool cut = n > 3 && random.below(5) == 0;  // by a plane through the centre and the solution
  const auto shape = [=](Numbers& y) {
    const double excess = linalg::dot(y, y) + 2 * y[0];
    return weight * ((equality ? std::abs(excess) : std::max(excess, 0.0)) + (cut ? std::abs(y[1]) : 0)) -
           y[0];
  };
  Numbers offset = draw_numbers(n, 2 / std::sqrt(static_cast<double>(n)), random);
  offset[0] -= 1;
  Draft draft = place(
      concat(equality ? "curved-equality-" : "curved-inequality-", cut ? "cut-" : "", rounded(weight, 1)),
      shape, std::move(offset), true, random);
  draft.steepness = weight;
  draft.convex = !equality;
  draft.problem.within_reach = weight <= 1e4;
  return draft;
}

// The start is a saddle, or on the ridge that leads to one.
Draft saddle(std::size_t n, Random& random) {
  const std::size_t factors = random.below(2) == 0 ? std::min(n, 2 + random.below(4)) : 0;
  const std::size_t wells = factors > 0 ? factors : 1 + random.below(std::min<std::size_t>(n, 3));
  const auto shape = [=](Numbers& y) {
    double value = 0;
    double product = 1;
    for (std::size_t j = 0; j < y.size(); ++j) {
      if (j < wells) product *= y[j] + 1;
      if (j >= wells || factors == 0) value += square(j < wells ? y[j] * (y[j] + 2) : y[j]);
    }
    return factors > 0 ? value + square(product - 1) : value;
  };
  Numbers offset = draw_numbers(n, random.below(2) == 0 ? 2 : 0, random);
  std::fill_n(offset.begin(), wells, -1);
  const bool turned = factors <= 2 && random.below(2) == 0;
  Draft draft = place(factors > 0 ? concat("saddle-product-", factors) : "saddle-wells", shape,
                      std::move(offset), turned, random);
  draft.convex = false;
  return draft;
}

// Rosenbrock's valley in pairs of variables, smooth or sharp.
Draft banana(std::size_t n, Random& random) {
  const bool sharp = n <= 10 && random.below(2) == 0;
  const auto shape = [sharp](Numbers& y) {
    for (std::size_t j = 1; j < y.size(); j += 2) y[j] = 10 * (y[j] - y[j - 1] * (y[j - 1] + 2));
    return measure(sharp ? Norm::sum : Norm::squares, y);
  };
  Numbers offset = draw_numbers(n, 2, random);
  const bool turned = random.below(2) == 0;
  Draft draft = place(sharp ? "banana-sum" : "banana-squares", shape, std::move(offset), turned, random);
  draft.steepness = sharp ? 10 : 1;
  draft.convex = false;
  return draft;
}

}  // namespace

double draw_magnitude(double least, double most, Random& random) {
  return std::pow(10.0, std::min(most, random.uniform(least, most + (most - least) / 2)));
}

Numbers draw_numbers(std::size_t n, double size, Random& random) {
  Numbers numbers(n);
  for (double& number : numbers) number = random.uniform(-size, size);
  return numbers;
}

Draft draw_landscape(std::size_t n, Random& random) {
  constexpr std::array kinds{bowl,   bowl,           ties,           valley, valley,
                             valley, linear_penalty, curved_penalty, saddle, banana};
  return kinds[random.below(kinds.size())](n, random);
}

}  // namespace ldgbm::problems

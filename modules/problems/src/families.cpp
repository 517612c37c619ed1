#include <numeric>
#include <utility>

#include "ldgbm/linalg/kernels.hpp"
#include "ldgbm/support/random.hpp"
#include "terms.hpp"

// Each family plants multipliers that make a chosen point optimal, so its optimum is known exactly.
namespace ldgbm::problems {
namespace {

using support::Random;

Numbers uniform(std::size_t count, Random& random, double low = -1, double high = 1) {
  Numbers numbers(count);
  for (double& number : numbers) number = random.uniform(low, high);
  return numbers;
}

/// The map x -> A (x - solution), with a random A.
struct Affine {
  Affine(std::size_t count, std::size_t n, Random& random) : solution(uniform(n, random, -2, 2)) {
    for (std::size_t i = 0; i < count; ++i) rows.push_back(uniform(n, random));
  }

  /// Changes A a little, so that A' multipliers = 0.
  void balance(const Numbers& multipliers) {
    const Numbers excess = transposed(multipliers);
    const double length = linalg::dot(multipliers, multipliers);
    for (std::size_t i = 0; i < rows.size(); ++i)
      linalg::add_multiple(-multipliers[i] / length, excess, rows[i]);
  }

  [[nodiscard]] Numbers transposed(const Numbers& multipliers) const {
    Numbers sum(solution.size());
    for (std::size_t i = 0; i < rows.size(); ++i) linalg::add_multiple(multipliers[i], rows[i], sum);
    return sum;
  }

  [[nodiscard]] Numbers offset(Point x) const {
    Numbers difference(x.begin(), x.end());
    linalg::add_multiple(-1, solution, difference);
    return difference;
  }

  Numbers operator()(Point x) const {
    const Numbers difference = offset(x);
    Numbers image;
    image.reserve(rows.size());
    for (const Numbers& row : rows) image.push_back(linalg::dot(row, difference));
    return image;
  }

  Numbers solution;
  std::vector<Numbers> rows;
};

Problem from_origin(const char* name, std::size_t n, double optimum, std::function<double(Point)> f) {
  return {name, name, std::move(f), Numbers(n), optimum, true};
}

// 3n residuals, of which n vanish at the solution.
Problem l1_fit(std::size_t n, Random random) {
  Affine map(3 * n, n, random);
  Numbers residuals = uniform(3 * n, random);
  Numbers multipliers = residuals;
  double optimum = 0;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    if (i < n) residuals[i] = 0;
    if (i >= n) multipliers[i] = std::copysign(1.0, residuals[i]);
    optimum += std::abs(residuals[i]);
  }
  map.balance(multipliers);
  return from_origin("l1-fit", n, optimum, [map, residuals](Point x) {
    const Numbers image = map(x);
    return std::inner_product(image.begin(), image.end(), residuals.begin(), 0.0, std::plus(),
                              [](double a, double b) { return std::abs(a + b); });
  });
}

// 3n residuals, of which n + 1 have the largest size, 1, at the solution.
Problem max_norm_fit(std::size_t n, Random random) {
  Affine map(3 * n, n, random);
  Numbers residuals = uniform(3 * n, random);
  Numbers multipliers(3 * n);
  for (std::size_t i = 0; i <= n; ++i) {
    multipliers[i] = residuals[i];
    residuals[i] = std::copysign(1.0, residuals[i]);
  }
  map.balance(multipliers);
  return from_origin("max-norm-fit", n, 1, [map, residuals](Point x) {
    Numbers image = map(x);
    linalg::add_multiple(1, residuals, image);
    return maxl(image);
  });
}

/// By bisection on the shifts for which shift I - A has a Cholesky factor. `a` is the packed lower triangle.
double largest_eigenvalue(const Numbers& a, std::size_t order) {
  Numbers factor(a.size());
  const auto above_all = [&](double shift) {
    for (std::size_t i = 0, row = 0; i < order; row += ++i) {
      for (std::size_t j = 0, other = 0; j <= i; other += ++j) {
        double entry = (i == j ? shift : 0) - a[row + j];
        for (std::size_t k = 0; k < j; ++k) entry -= factor[row + k] * factor[other + k];
        if (i == j && !(entry > 0)) return false;
        factor[row + j] = i == j ? std::sqrt(entry) : entry / factor[other + j];
      }
    }
    return true;
  };
  double high = 2 * linalg::norm(a);
  double low = -high;
  for (int halving = 0; halving < 56; ++halving) {
    const double middle = 0.5 * (low + high);
    (above_all(middle) ? high : low) = middle;
  }
  return high;
}

// The largest eigenvalue of a 6 x 6 matrix, 1 and triple at the solution, plus a weak quadratic.
Problem max_eigenvalue(std::size_t n, Random random) {
  constexpr std::size_t order = 6;
  Affine map(order * (order + 1) / 2, n, random);
  Numbers at_solution(map.rows.size());
  Numbers multipliers(map.rows.size());
  for (std::size_t i = 0; i < order; ++i) {
    at_solution[i * (i + 3) / 2] = i < 3 ? 1 : random.uniform(-1, 0.8);
    multipliers[i * (i + 3) / 2] = i < 3 ? random.uniform(0.2, 1) : 0;
  }
  map.balance(multipliers);
  return from_origin("max-eigenvalue", n, 1, [map, at_solution](Point x) {
    Numbers matrix = map(x);
    linalg::add_multiple(1, at_solution, matrix);
    return largest_eigenvalue(matrix, order) + 0.05 * square(linalg::norm(map.offset(x)));
  });
}

// A quadratic programme with n inequalities, a third of them active, as an L1 penalty.
Problem exact_penalty(std::size_t n, Random random) {
  const Affine map(n, n, random);
  Numbers slack = uniform(n, random, 0, 1);
  Numbers multipliers(n);
  for (std::size_t i = 0; i <= n / 3; ++i) std::swap(slack[i], multipliers[i]);
  return from_origin("exact-penalty", n, 0, [map, slack, pull = map.transposed(multipliers)](Point x) {
    const Numbers offset = map.offset(x);
    const Numbers image = map(x);
    double value = 0.5 * linalg::dot(offset, offset) - linalg::dot(pull, offset);
    for (std::size_t i = 0; i < image.size(); ++i) value += 5 * std::max(0.0, image[i] - slack[i]);
    return value;
  });
}

// A smooth quadratic with condition number 1e6.
Problem ellipsoid(std::size_t n, std::uint64_t seed) {
  Numbers weights(n);
  for (std::size_t j = 0; j < n; ++j)
    weights[j] = std::pow(1e3, static_cast<double>(j) / static_cast<double>(n - 1));
  const auto f = [weights](Point x) {
    double sum = 0;
    for (std::size_t j = 0; j < x.size(); ++j) sum += square(weights[j] * (x[j] - 1));
    return 0.01 * sum;
  };
  return rotated(from_origin("ellipsoid", n, 0, f), seed);
}

}  // namespace

std::vector<Problem> families(std::size_t n, std::uint64_t seed) {
  return {l1_fit(n, Random(seed, 3)), max_norm_fit(n, Random(seed, 4)), max_eigenvalue(n, Random(seed, 5)),
          exact_penalty(n, Random(seed, 6)), ellipsoid(n, seed)};
}

}  // namespace ldgbm::problems

#include <numeric>

#include "draft.hpp"
#include "ldgbm/problems/models.hpp"

namespace ldgbm::problems {

Model sparse_fit(std::size_t n, const Outputs& shape, std::uint64_t seed) {
  constexpr std::size_t slopes_per_term = 4;
  constexpr double bend = 0.1;
  support::Random random(seed, 14);
  const Numbers truth = draw_numbers(n, 1, random);
  const Numbers errors = draw_numbers(shape.size(), 0.1, random);
  Numbers slopes = draw_numbers(slopes_per_term * shape.size(), 1, random);
  std::vector<std::size_t> columns(slopes.size());
  for (std::size_t& column : columns) column = random.below(n);
  for (std::size_t i = 0; i < shape.size(); ++i) {  // so that every variable has a term of its own
    columns[slopes_per_term * i] = i % n;
    slopes[slopes_per_term * i] += 2;
  }
  const auto outputs = [=](Point x) {
    Numbers y = errors;
    for (std::size_t i = 0; i < y.size(); ++i) {
      double u = 0;
      for (std::size_t k = slopes_per_term * i; k < slopes_per_term * (i + 1); ++k)
        u += slopes[k] * (x[columns[k]] - truth[columns[k]]);
      y[i] += u + bend * u * u / (1 + u * u);
    }
    return y;
  };
  return {"sparse-fit", shape, outputs, Numbers(n)};
}

Model coupled(Model model) {
  constexpr double share = 1e-3;
  model.outputs = [outputs = std::move(model.outputs)](Point x) {
    const double sum = std::accumulate(x.begin(), x.end(), 0.0);
    Numbers y = outputs(x);
    for (double& output : y) output += share * sum;
    return y;
  };
  return model;
}

}  // namespace ldgbm::problems

#include <cmath>

#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::problems {

Model in_mixed_units(Model model, std::uint64_t seed) {
  support::Random random(seed, 12);
  Numbers units(model.n());
  for (double& unit : units) unit = std::pow(10, random.uniform(-4, 4));
  Numbers factors(model.shape.constraints());
  for (double& factor : factors) factor = std::pow(10, random.uniform(-3, 3));
  for (Numbers* point : {&model.start, &model.lower, &model.upper})
    for (std::size_t j = 0; j < point->size(); ++j) (*point)[j] *= units[j];
  model.outputs = [inner = std::move(model.outputs), units, factors](Point x) {
    Numbers at(x.size());
    for (std::size_t j = 0; j < x.size(); ++j) at[j] = x[j] / units[j];
    Numbers y = inner(at);
    for (std::size_t k = 0; k < factors.size(); ++k) y[y.size() - factors.size() + k] *= factors[k];
    return y;
  };
  model.name += "/units";
  return model;
}

Model with_redundant_constraints(Model model) {
  model.outputs = [inner = std::move(model.outputs), terms = model.shape.terms](Point x) {
    const Numbers once = inner(x);
    Numbers y;
    for (std::size_t i = 0; i < once.size(); ++i) {
      y.push_back(once[i]);
      if (i >= terms) y.push_back(3 * once[i]);
    }
    return y;
  };
  model.shape.inequalities *= 2;
  model.shape.equalities *= 2;
  model.name += "/redundant";
  return model;
}

Model jittered(Model model, std::uint64_t seed) {
  support::Random random(seed, 13);
  for (std::size_t j = 0; j < model.n(); ++j) {
    double& entry = model.start[j];
    entry += random.uniform(-0.1, 0.1) * (entry == 0 ? 1 : entry);
    if (!model.lower.empty()) entry = std::max(entry, model.lower[j]);
    if (!model.upper.empty()) entry = std::min(entry, model.upper[j]);
  }
  return model;
}

}  // namespace ldgbm::problems

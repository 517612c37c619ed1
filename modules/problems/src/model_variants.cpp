#include <cmath>

#include "draft.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/random.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {

namespace variants {

Numbers draw_units(std::size_t count, double least, double most, support::Random& random) {
  Numbers units(count);
  for (double& unit : units) unit = std::pow(10, random.uniform(least, most));
  return units;
}

Model in_units(Model model, const Numbers& units, const Numbers& factors) {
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

Model moved(Model model, const Numbers& origin) {
  for (Numbers* point : {&model.start, &model.lower, &model.upper})
    for (std::size_t j = 0; j < point->size(); ++j) (*point)[j] += origin[j];
  model.outputs = [inner = std::move(model.outputs), origin](Point x) {
    return inner(linalg::along(x, -1, origin));
  };
  model.name += "/moved";
  return model;
}

/// Bounds so many times the size of the start away from that, where it has none.
Model bounded(Model model, double half_width) {
  model.lower.resize(model.n(), -linalg::infinity);
  model.upper.resize(model.n(), linalg::infinity);
  for (std::size_t j = 0; j < model.n(); ++j) {
    const double distance = half_width * std::max(1.0, std::abs(model.start[j]));
    if (std::isinf(model.lower[j])) model.lower[j] = model.start[j] - distance;
    if (std::isinf(model.upper[j])) model.upper[j] = model.start[j] + distance;
  }
  model.name += "/box";
  return model;
}

/// A first inequality that holds for a long way around the start.
Model with_idle_constraint(Model model, double room) {
  model.outputs = [inner = std::move(model.outputs), terms = model.shape.terms, from = model.start.front(),
                   room](Point x) {
    Numbers y = inner(x);
    y.insert(y.begin() + static_cast<std::ptrdiff_t>(terms), x[0] - from - room);
    return y;
  };
  ++model.shape.inequalities;
  model.name += "/idle";
  return model;
}

}  // namespace variants

Model in_mixed_units(Model model, std::uint64_t seed) {
  support::Random random(seed, 12);
  const Numbers units = variants::draw_units(model.n(), -4, 4, random);
  const Numbers factors = variants::draw_units(model.shape.constraints(), -3, 3, random);
  return variants::in_units(std::move(model), units, factors);
}

Model restated(Model model, std::uint64_t seed) {
  using namespace variants;
  support::Random random(seed, 14);
  const auto one_in = [&](std::size_t count) { return random.below(count) == 0; };
  if (one_in(4)) model = bounded(model, draw_magnitude(4, 9, random));
  if (one_in(4)) model = with_idle_constraint(model, draw_magnitude(4, 9, random));
  if (one_in(4) && model.shape.constraints() > 0) model = with_redundant_constraints(model);
  if (one_in(3)) {
    const double distance = draw_magnitude(0, 5, random);
    model = moved(model, draw_numbers(model.n(), distance, random));
  }
  if (!one_in(3)) {
    const double common = random.uniform(-9, 9);
    const Numbers units =
        one_in(3) ? draw_units(model.n(), common, common, random) : draw_units(model.n(), -9, 9, random);
    model = in_units(model, units, draw_units(model.shape.constraints(), -3, 6, random));
  }
  return one_in(3) ? model : with_terms_times(model, draw_units(1, -13, 9, random).front());
}

Model with_terms_times(Model model, double factor) {
  model.outputs = [inner = std::move(model.outputs), terms = model.shape.terms, factor](Point x) {
    Numbers y = inner(x);
    for (double& term : std::span(y).first(terms)) term *= factor;
    return y;
  };
  for (double* loss : {&model.optimum, &model.accuracy})
    *loss *= model.shape.loss == Loss::sum_of_squares ? factor * factor : factor;
  model.name += support::concat("/times-", support::rounded(factor, 1));
  return model;
}

Model as_one_value(Model model) {
  model.outputs = [inner = std::move(model.outputs), shape = model.shape](Point x) {
    return Numbers{methods::loss_of(shape, inner(x))};
  };
  model.name += support::concat("/", to_string(model.shape.loss));
  model.shape = {};
  return model;
}

Model in_a_box(Model model) { return variants::bounded(std::move(model), 5); }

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

#include "scales.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {

Scales::Scales(const Problem& problem, const Start& start, Scaling offsets)
    : problem_(problem),
      offsets_(std::move(offsets)),
      limits_(offsets_.scale),
      recent_steps_(linalg::zeros(start.x.size())),
      raised_(recent_steps_),
      best_shares_(raised_),
      poles_(problem.box, start.x.size()) {
  for (std::size_t j = 0; j < start.x.size(); ++j)
    if (start.x(j) != offsets_.origin(j))
      limits_(j) =
          std::max(tuning::scales.least_first_share * limits_(j), std::abs(start.x(j) - offsets_.origin(j)));
}

Vector Scales::typical_x(const Vector& x) const {
  Vector distances = offsets_.scale;
  for (std::size_t j = 0; j < x.size(); ++j)
    distances(j) =
        std::max({distances(j), raised_(j), recent_steps_(j), std::abs(x(j) - offsets_.origin(j))});
  return distances;
}

Vector Scales::at(const Vector& x) const {
  Vector scales = typical_x(x);
  for (std::size_t j = 0; j < x.size(); ++j)
    scales(j) = std::min(scales(j), std::max({limits_(j), std::abs(x(j) - offsets_.origin(j)),
                                              tuning::scales.least_share * scales(j)}));
  poles_.limit_scales(x, scales);
  return scales;
}

void Scales::balance(const Sample& here, const Jacobian& jacobian, const Merit& merit) {
  const Vector& x = here.x;
  poles_.measure(here, jacobian, typical_x(x));
  Vector column_norms = linalg::zeros(x.size());
  jacobian.for_each([&](std::size_t i, std::size_t j, double slope) {
    if (i >= merit.shape.terms) slope *= merit.penalties(i);
    column_norms(j) += slope * slope;
  });
  for (double& slope : column_norms) slope = std::sqrt(slope);
  std::vector<double> effects;
  for (const double effect : linalg::entrywise_product(column_norms, typical_x(x)))
    if (effect > 0 && effect < infinity) effects.push_back(effect);
  if (effects.empty()) return;
  std::ranges::sort(effects);
  const double allowed = tuning::scales.most_effect * effects[(effects.size() - 1) / 2];
  for (std::size_t j = 0; j < x.size(); ++j)
    limits_(j) = column_norms(j) > 0 ? allowed / column_norms(j) : infinity;
  if (!problem_.scale_stated) raise_weak_scales(x, column_norms, effects.back());
}

// No scale outgrows its box, nor the widest in the user's units: the variable may just matter little.
void Scales::raise_weak_scales(const Vector& x, const Vector& column_norms, double strongest) {
  const Vector now = typical_x(x);
  double widest = 0;
  for (std::size_t j = 0; j < x.size(); ++j) widest = std::max(widest, now(j) / problem_.user_ones(j));
  for (std::size_t j = 0; j < x.size(); ++j) {
    best_shares_(j) = std::max(best_shares_(j), column_norms(j) / strongest);
    const double width = problem_.box.width(j);
    const double wanted = best_shares_(j) > 0 ? tuning::scales.weak_share / best_shares_(j) : infinity;
    const double raised = std::min({wanted, width < infinity ? width : tuning::scales.weak_growth * now(j),
                                    widest * problem_.user_ones(j)});
    if (raised > now(j)) raised_(j) = raised;
  }
}

void Scales::note_step(View step) {
  for (std::size_t j = 0; j < step.size(); ++j)
    recent_steps_(j) = std::max(tuning::scales.step_memory * recent_steps_(j),
                                tuning::scales.step_share * std::abs(step[j]));
}

void Scales::keep_signs(const Vector& x, Box& steps) const {
  const Vector scales = at(x);
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (offsets_.origin(j) != 0 || std::abs(x(j)) != scales(j) || scales(j) == offsets_.scale(j)) continue;
    if (x(j) > 0) steps.lower(j) = std::max(steps.lower(j), -tuning::scales.most_shrinking * x(j));
    if (x(j) < 0) steps.upper(j) = std::min(steps.upper(j), -tuning::scales.most_shrinking * x(j));
  }
}

void Scales::widen(View move) {
  for (std::size_t j = 0; j < move.size(); ++j)
    offsets_.scale(j) = std::max(offsets_.scale(j), std::abs(move[j]));
}

}  // namespace ldgbm::methods::sqp

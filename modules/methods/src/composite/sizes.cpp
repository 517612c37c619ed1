#include "sizes.hpp"

namespace ldgbm::methods::composite {
namespace {

// Over its size, a small variable may have this many times the median effect.
constexpr double most_effect = 2;
// Its size still is at least this share of its reach.
constexpr double least_size = 1e-3;
// Until its effect is known, it is that of its start, and at least this share of its reach.
constexpr double least_first_size = 0.02;

// A start that is small by chance gives too small a scale, over which slopes drown in noise. So a reach grows
// while the variable has never had this share of the strongest effect: by the factor, unless a box limits it.
constexpr double weak_share = 0.1;
constexpr double weak_growth = 2;

// A size is at least the second share of the last step, of which the first is left after each further one.
constexpr double stride_memory = 0.5;
constexpr double stride_share = 0.25;
// In one step a variable that is its own size loses at most this share of it.
constexpr double most_shrinking = 0.92;

}  // namespace

Sizes::Sizes(const Setup& setup, Offsets offsets)
    : setup_(setup),
      offsets_(std::move(offsets)),
      limits_(offsets_.scale),
      strides_(linalg::zeros(setup.x.size())),
      raised_(strides_),
      best_shares_(strides_),
      poles_(setup.box, setup.x.size()) {
  const Vector& start = setup.x;
  for (std::size_t j = 0; j < start.size(); ++j)
    if (start(j) != offsets_.origin(j))
      limits_(j) = std::max(least_first_size * limits_(j), std::abs(start(j) - offsets_.origin(j)));
}

Vector Sizes::reach(const Vector& x) const {
  Vector distances = offsets_.scale;
  for (std::size_t j = 0; j < x.size(); ++j)
    distances(j) = std::max({distances(j), raised_(j), strides_(j), std::abs(x(j) - offsets_.origin(j))});
  return distances;
}

Vector Sizes::at(const Vector& x) const {
  Vector sizes = reach(x);
  for (std::size_t j = 0; j < x.size(); ++j)
    sizes(j) = std::min(sizes(j),
                        std::max({limits_(j), std::abs(x(j) - offsets_.origin(j)), least_size * sizes(j)}));
  poles_.limit_sizes(x, sizes);
  return sizes;
}

void Sizes::balance(const Reading& here, const Jacobian& jacobian, const Merit& merit) {
  const Vector& x = here.x;
  poles_.measure(here, jacobian, reach(x));
  Vector slopes = linalg::zeros(x.size());
  for (std::size_t i = 0; i < jacobian.outputs(); ++i) {
    const Vector row = linalg::times(i < merit.shape.terms ? 1 : merit.weights(i), jacobian[i]);
    linalg::add_multiple(1, linalg::entrywise_product(row, row), slopes);
  }
  for (double& slope : slopes) slope = std::sqrt(slope);
  std::vector<double> effects;
  for (const double effect : linalg::entrywise_product(slopes, reach(x)))
    if (effect > 0 && effect < infinity) effects.push_back(effect);
  if (effects.empty()) return;
  std::ranges::sort(effects);
  const double allowed = most_effect * effects[(effects.size() - 1) / 2];
  for (std::size_t j = 0; j < x.size(); ++j) limits_(j) = slopes(j) > 0 ? allowed / slopes(j) : infinity;
  if (!setup_.scale_stated) raise_weak_reaches(x, slopes, effects.back());
}

// No reach outgrows its box, nor the widest in the user's units: the variable may just matter little.
void Sizes::raise_weak_reaches(const Vector& x, const Vector& slopes, double strongest) {
  const Vector now = reach(x);
  double widest = 0;
  for (std::size_t j = 0; j < x.size(); ++j) widest = std::max(widest, now(j) / setup_.user_ones(j));
  for (std::size_t j = 0; j < x.size(); ++j) {
    best_shares_(j) = std::max(best_shares_(j), slopes(j) / strongest);
    const double width = setup_.box.width(j);
    const double wanted = best_shares_(j) > 0 ? weak_share / best_shares_(j) : infinity;
    const double raised =
        std::min({wanted, width < infinity ? width : weak_growth * now(j), widest * setup_.user_ones(j)});
    if (raised > now(j)) raised_(j) = raised;
  }
}

void Sizes::note_step(View step) {
  for (std::size_t j = 0; j < step.size(); ++j)
    strides_(j) = std::max(stride_memory * strides_(j), stride_share * std::abs(step[j]));
}

void Sizes::keep_signs(const Vector& x, Box& steps) const {
  const Vector sizes = at(x);
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (offsets_.origin(j) != 0 || std::abs(x(j)) != sizes(j) || sizes(j) == offsets_.scale(j)) continue;
    if (x(j) > 0) steps.lower(j) = std::max(steps.lower(j), -most_shrinking * x(j));
    if (x(j) < 0) steps.upper(j) = std::min(steps.upper(j), -most_shrinking * x(j));
  }
}

void Sizes::widen(View move) {
  for (std::size_t j = 0; j < move.size(); ++j)
    offsets_.scale(j) = std::max(offsets_.scale(j), std::abs(move[j]));
}

double length_of(View step, View sizes) {
  double length = 0;
  for (std::size_t j = 0; j < step.size(); ++j) length = std::max(length, std::abs(step[j]) / sizes[j]);
  return length;
}

double euclidean_length_of(View step, View sizes) {
  double sum = 0;
  for (std::size_t j = 0; j < step.size(); ++j) sum += step[j] / sizes[j] * (step[j] / sizes[j]);
  return std::sqrt(sum);
}

Vector random_steps(double share, Vector sizes, support::Random& random) {
  for (double& size : sizes) {
    size *= share * random.sign();
    size *= random.uniform(0.5, 1);
  }
  return sizes;
}

Vector difference_steps(double share, Vector sizes, const Vector& x, const Box& box,
                        support::Random& random) {
  Vector steps = random_steps(share, std::move(sizes), random);
  for (std::size_t j = 0; j < steps.size(); ++j)
    steps(j) = std::copysign(std::max(std::abs(steps(j)), box.least_move(j, x(j))), steps(j));
  return steps;
}

}  // namespace ldgbm::methods::composite

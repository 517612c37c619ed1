// Constrained problems that are built around their solution: the objective is tilted until the conditions of
// Karush, Kuhn and Tucker hold there. Each part lies above its tangent plane, so that is their minimum.
#include <cmath>

#include "draft.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/problems/models.hpp"
#include "ldgbm/support/text.hpp"
#include "rotation.hpp"

namespace ldgbm::problems {
namespace designs {

using linalg::dot;
using support::Random;

/// A function of z = x - solution that is 0 at z = 0, and nowhere below slope . z.
struct Part {
  std::function<double(const Numbers&)> value;
  Numbers slope;
};

/// The sum or the maximum of `term`(u, i) over the first `count` coordinates u of z, turned.
template <class Term>
Part turned(std::size_t n, std::size_t count, bool maximum, Term term, Numbers slope, Random& random) {
  const Rotation rotation(n, random);
  slope.resize(n);
  rotation.undo(slope);
  const auto value = [=](Numbers u) {
    rotation.apply(u);
    double result = term(u[0], 0);
    for (std::size_t i = 1; i < count; ++i)
      result = maximum ? std::max(result, term(u[i], i)) : result + term(u[i], i);
    return result;
  };
  return {value, slope};
}

Part plane(std::size_t n, Random& random) {
  const Numbers normal = draw_numbers(n, 1, random);
  return {[normal](const Numbers& z) { return dot(normal, z); }, normal};
}

/// With curvatures up to `spread` apart, and terms of the third order and more.
Part bowl(std::size_t n, double spread, Random& random) {
  Numbers curvatures(n);
  for (double& curvature : curvatures) curvature = std::pow(spread, random.uniform(-0.5, 0.5));
  const Numbers slope = draw_numbers(n, 1, random);
  const auto term = [=](double u, std::size_t i) {
    return slope[i] * u + curvatures[i] * (0.2 * u * u + std::expm1(0.5 * u) - 0.5 * u);
  };
  return turned(n, n, false, term, slope, random);
}

/// A sum of n absolute values, of which `kinks` are 0 at the solution.
Part one_norm(std::size_t n, std::size_t kinks, Random& random) {
  Numbers slope = draw_numbers(n, 0.8, random);
  Numbers offsets(n);
  for (std::size_t i = kinks; i < n; ++i) {
    offsets[i] = slope[i];
    slope[i] = std::copysign(1, slope[i]);
  }
  const auto term = [offsets](double u, std::size_t i) {
    return std::abs(u + offsets[i]) - std::abs(offsets[i]);
  };
  return turned(n, n, false, term, slope, random);
}

/// The largest of n absolute values, of which `ties` are equal at the solution.
Part max_norm(std::size_t n, std::size_t ties, Random& random) {
  Numbers offsets = draw_numbers(n, 0.8, random);
  Numbers slope(n);
  for (std::size_t i = 0; i < ties; ++i) {
    offsets[i] = std::copysign(1, offsets[i]);
    slope[i] = offsets[i] / static_cast<double>(ties);
  }
  const auto term = [offsets](double u, std::size_t i) { return std::abs(u + offsets[i]) - 1; };
  return turned(n, n, true, term, slope, random);
}

/// The largest of several bowls, all equal at the solution: its kinks are curved.
Part highest_bowl(std::size_t n, std::size_t ties, Random& random) {
  std::vector<Part> bowls;
  Numbers slope(n);
  while (bowls.size() < ties)
    linalg::add_multiple(1 / static_cast<double>(ties), bowls.emplace_back(bowl(n, 10, random)).slope, slope);
  const auto value = [bowls](const Numbers& z) {
    double highest = -linalg::infinity;
    for (const Part& part : bowls) highest = std::max(highest, part.value(z));
    return highest;
  };
  return {value, slope};
}

/// A sum of n terms, each the larger of two curves. The first `kinks` cross at the solution. With a negative
/// `bend` the lower side is concave, though it stays above the tangent that the slope gives.
Part crossing_curves(std::size_t n, std::size_t kinks, double bend, Random& random) {
  Numbers slope = draw_numbers(n, 0.4, random);
  const auto term = [=](double u, std::size_t i) {
    const double rising = i < kinks ? u + u * u : slope[i] * u + 0.5 * u * u;
    return i < kinks ? std::max(rising, -u + bend * u * u / (1 + std::abs(u))) : rising;
  };
  return turned(n, n, false, term, slope, random);
}

class Design {
 public:
  Design(Part objective, Random& random)
      : random_(random), tilt_(objective.slope), parts_{std::move(objective)} {}

  /// One with `room` to spare does not bind. Inequalities come before equalities.
  void add_inequality(Part part, double room = 0) {
    ++shape_.inequalities;
    add(std::move(part), room, room > 0 ? 0 : random_.uniform(0.3, 2));
  }
  void add_equality(Part part) {
    ++shape_.equalities;
    add(std::move(part), 0, random_.uniform(-1, 1));
  }

  [[nodiscard]] Model model(std::string name) const {
    const Numbers solution = draw_numbers(tilt_.size(), 2, random_);
    Numbers start = draw_numbers(tilt_.size(), 1.5, random_);
    linalg::add_multiple(1, solution, start);
    const double optimum = random_.uniform(-5, 5);
    const auto outputs = [parts = parts_, rooms = rooms_, tilt = tilt_, solution, optimum](Point x) {
      Numbers z(x.begin(), x.end());
      linalg::add_multiple(-1, solution, z);
      Numbers y{optimum + parts[0].value(z) - dot(tilt, z)};
      for (std::size_t k = 0; k < rooms.size(); ++k) y.push_back(parts[k + 1].value(z) - rooms[k]);
      return y;
    };
    return {std::move(name), shape_, outputs, start, optimum};
  }

 private:
  void add(Part part, double room, double multiplier) {
    linalg::add_multiple(multiplier, part.slope, tilt_);
    parts_.push_back(std::move(part));
    rooms_.push_back(room);
  }

  Random& random_;
  Outputs shape_;
  Numbers tilt_;
  std::vector<Part> parts_;
  Numbers rooms_;
};

}  // namespace designs

Model generated_design(std::uint64_t seed) {
  using namespace designs;
  Random random(seed, 11);
  const std::size_t n = 2 + random.below(random.below(4) == 0 ? 30 : 8);
  const double spread = draw_magnitude(0, 3, random);
  Design design(bowl(n, spread, random), random);
  const std::size_t binding = 1 + random.below(n);
  const std::size_t equalities = random.below(2) == 0 ? random.below(binding + 1) : 0;
  const auto either = [&] { return random.below(3) == 0 ? plane(n, random) : bowl(n, 10, random); };
  for (std::size_t k = equalities; k < binding; ++k) design.add_inequality(either());
  for (std::size_t k = random.below(n); k > 0; --k) {
    const double room = random.uniform(0.1, 2);
    design.add_inequality(either(), room);
  }
  for (std::size_t k = 0; k < equalities; ++k) design.add_equality(plane(n, random));
  return design.model(support::concat("design-", seed));
}

std::vector<Model> kinked_designs(std::size_t n, std::uint64_t seed) {
  using namespace designs;
  Random random(seed, n);
  Design in_a_ball(one_norm(n, n / 2, random), random);
  in_a_ball.add_inequality(bowl(n, 1, random));

  Design on_planes(max_norm(n, n / 2, random), random);
  on_planes.add_inequality(bowl(n, 10, random));
  on_planes.add_inequality(bowl(n, 10, random), 1);
  for (int k = 0; k < 2; ++k) on_planes.add_equality(plane(n, random));

  Design sparse(bowl(n, 10, random), random);
  sparse.add_inequality(one_norm(n, n / 2, random));

  Design in_a_cube(bowl(n, 10, random), random);
  in_a_cube.add_inequality(max_norm(n, n / 4 + 1, random));

  Design both(one_norm(n, n / 4, random), random);
  both.add_inequality(max_norm(n, 3, random));
  both.add_inequality(bowl(n, 10, random));
  both.add_equality(plane(n, random));

  Design curved(highest_bowl(n, n / 3 + 1, random), random);
  curved.add_inequality(plane(n, random));
  curved.add_inequality(bowl(n, 10, random));

  Design concave(crossing_curves(n, n / 2, -0.5, random), random);
  concave.add_inequality(bowl(n, 1, random));

  Design hemmed(crossing_curves(n, n / 4, 1, random), random);
  for (std::size_t k = 0; k < std::min<std::size_t>(n / 4, 10); ++k)
    hemmed.add_inequality(bowl(n, 10, random));

  return {in_a_ball.model("one-norm-in-a-ball"), on_planes.model("max-norm-on-planes"),
          sparse.model("bowl-in-a-one-norm"),    in_a_cube.model("bowl-in-a-cube"),
          both.model("kinks-in-both"),           curved.model("highest-bowl"),
          concave.model("concave-sides"),        hemmed.model("hemmed-in")};
}

}  // namespace ldgbm::problems

// Problems as users bring them: a landscape, moved far from the origin, with regions in which f fails.
#include <cmath>
#include <limits>

#include "draft.hpp"
#include "ldgbm/linalg/kernels.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::problems {
namespace {

using support::concat;
using support::Random;
using support::rounded;

std::size_t draw_size(Random& random) {
  constexpr std::array<std::size_t, 16> usual{1, 2, 2, 2, 3, 3, 4, 5, 6, 8, 10, 12, 16, 20, 35, 50};
  constexpr std::array<std::size_t, 5> large{100, 100, 100, 200, 400};
  return random.below(40) == 0 ? large[random.below(large.size())] : usual[random.below(usual.size())];
}

/// f fails where normal . (x - point) > 0.
struct Edge {
  Numbers normal;
  Numbers point;
};

/// Edges through the start, with the solution on their good side: along the axes, or up to four slanted ones.
std::vector<Edge> edges_at_the_start(Draft& draft, Random& random) {
  const std::size_t n = draft.problem.n();
  const bool slanted = random.below(2) == 0;
  const std::size_t count = random.below(2) == 0 ? 1
                            : slanted            ? 1 + random.below(std::min<std::size_t>(n, 4))
                                                 : n;
  Numbers inward = draft.solution;
  linalg::add_multiple(-1, draft.problem.start, inward);
  std::vector<Edge> edges;
  for (std::size_t i = 0; i < count; ++i) {
    Numbers normal = draw_numbers(n, slanted ? 1 : 0, random);
    if (!slanted) normal[i] = 1;
    if (linalg::dot(normal, inward) > 0)
      for (double& entry : normal) entry = -entry;
    edges.push_back({std::move(normal), draft.problem.start});
  }
  draft.problem.name += concat(slanted ? "/slanted-" : "/axial-", count > 1 ? "corner" : "edge");
  return edges;
}

/// An edge through the solution, against which a slope added to f presses it.
std::vector<Edge> edge_at_the_solution(Draft& draft, Random& random) {
  Numbers outward = draft.solution;
  linalg::add_multiple(-1, draft.problem.start, outward);
  Numbers normal = draw_numbers(draft.problem.n(), 1, random);
  const double factor = std::copysign(1 / linalg::norm(normal), linalg::dot(normal, outward));
  for (double& entry : normal) entry *= factor;
  draft.problem.f = [f = std::move(draft.problem.f), normal, level = linalg::dot(normal, draft.solution)](
                        Point x) { return f(x) + (level - linalg::dot(normal, x)); };
  draft.problem.name += "/final-edge";
  return {{normal, draft.solution}};
}

void add_failures(Draft& draft, Random& random) {
  const bool at_the_solution = draft.problem.name.starts_with("bowl") && random.below(2) == 0;
  const std::vector<Edge> edges =
      (at_the_solution ? edge_at_the_solution : edges_at_the_start)(draft, random);
  double failure = std::numeric_limits<double>::quiet_NaN();
  if (random.below(2) == 0) {
    constexpr std::array stand_ins{1e3, 999999.0, 1e10, 1e20, 1e30, 1e300};
    failure = stand_ins[random.below(stand_ins.size())];
    while (failure < 2 * draft.problem.f(draft.problem.start)) failure *= 10;
    draft.problem.name += concat("/sentinel-", rounded(failure, 1));
  }
  draft.problem.f = [f = std::move(draft.problem.f), edges, failure](Point x) {
    for (const auto& [normal, point] : edges) {
      double beyond = 0;
      for (std::size_t j = 0; j < x.size(); ++j) beyond += normal[j] * (x[j] - point[j]);
      if (beyond > 0) return failure;
    }
    return f(x);
  };
}

/// Moves some or all variables, by no more than leaves doubles fine enough to find f to 1e-6.
void add_offset(Draft& draft, Random& random) {
  const double offset = std::min(draw_magnitude(2, 9, random), 1e9 / draft.steepness);
  const bool all = random.below(2) == 0;
  const std::size_t surely = random.below(draft.problem.n());
  const Numbers start = draft.problem.start;
  for (std::size_t j = 0; j < start.size(); ++j)
    if (all || j == surely || random.below(2) == 0) draft.problem.start[j] += offset;
  draft.problem.f = [f = std::move(draft.problem.f), start, moved = draft.problem.start](Point x) {
    Numbers y = start;
    for (std::size_t j = 0; j < y.size(); ++j) y[j] += x[j] - moved[j];
    return f(y);
  };
  draft.problem.name += concat("/offset-", rounded(offset, 1));
}

}  // namespace

Problem generated(std::uint64_t seed) {
  Random random(seed, 7);
  Draft draft = draw_landscape(draw_size(random), random);
  // The edge of a failing region could cut a curved valley, and make a minimum of its own there.
  if (draft.convex && random.below(10) < 3) add_failures(draft, random);
  if (random.below(10) < 3) add_offset(draft, random);

  Problem problem = std::move(draft.problem);
  constexpr std::array optima{0.0, 0.0, 1.0, -2.0, 50.0};
  problem.optimum = optima[random.below(optima.size())];
  problem.f = [f = std::move(problem.f), optimum = problem.optimum](Point x) { return f(x) + optimum; };
  problem.id = concat("G", seed);
  problem.convex = draft.convex;
  problem.accuracy = 1e-4;
  return problem;
}

}  // namespace ldgbm::problems

#include "catalogue.hpp"

#include <array>

#include "ldgbm/paper/methods.hpp"

namespace ldgbm::solver {
namespace {

using methods::strategy::Strategy;

// A revision is the sum of those of the parts that a run can reach, so raising one of these raises it for
// good. The tests revisions_test.cpp and digests_test.cpp in tests/checkpoint fail when that is due.
constexpr std::uint64_t one_value_revision = 11;  // core, bundle and strategy, which every run uses
constexpr std::uint64_t wide_revision = 2;
constexpr std::uint64_t sqp_revision = 4;
constexpr std::uint64_t grid_revision = 2;
constexpr std::uint64_t multistart_revision = 1;

struct Published {
  std::unique_ptr<methods::LocalSolver> (*make)(const methods::Start&);
  std::uint64_t revision;
};

// In the order of Method, after the default.
constexpr std::array<Published, 4> published_methods{{{methods::paper::make_ldgbm, 1},
                                                      {methods::paper::make_dgm, 1},
                                                      {methods::paper::make_lmbm, 1},
                                                      {methods::paper::make_r_algorithm, 1}}};

const Published& published(Method method) {
  return published_methods.at(static_cast<std::size_t>(method) - 1);
}

}  // namespace

std::unique_ptr<Strategy> make_method(Method method, methods::Problem problem, const methods::Start& start,
                                      std::optional<methods::strategy::Bar> rival) {
  if (method == Method::ldgbm_plus) return std::make_unique<Strategy>(std::move(problem), start, rival);
  return std::make_unique<Strategy>(std::move(problem), start, published(method).make(start));
}

bool unchanged_since_format_1(Method method) {
  return method != Method::ldgbm_plus && published(method).revision == 1;
}

std::uint64_t revision_of(const Settings& settings) {
  const Method method = settings.options.method;
  if (method != Method::ldgbm_plus) return one_value_revision + published(method).revision;
  return one_value_revision + wide_revision + (settings.modelled() ? sqp_revision : 0) +
         (settings.free_axes().empty() ? 0 : grid_revision) +
         (settings.options.starts > 1 ? multistart_revision : 0);
}

}  // namespace ldgbm::solver

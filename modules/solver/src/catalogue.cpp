#include "catalogue.hpp"

#include <array>

namespace ldgbm::solver {
namespace {

struct Listing {
  std::unique_ptr<methods::Iterative> (*make)(const methods::Problem&);
  std::uint64_t revision;  ///< tests/checkpoint/revisions_test.cpp fails when one must be raised
};

// In the order of Method.
constexpr std::array<Listing, 5> catalogue{{{methods::make_default, 6},
                                            {methods::make_ldgbm, 1},
                                            {methods::make_dgm, 1},
                                            {methods::make_lmbm, 1},
                                            {methods::make_r_algorithm, 1}}};

// The revisions of the default method's other parts: the wide search, and the method for outputs.
constexpr std::uint64_t wide_revision = 2;
constexpr std::uint64_t composite_revision = 3;

const Listing& listing(Method method) { return catalogue.at(static_cast<std::size_t>(method)); }

}  // namespace

std::unique_ptr<methods::Iterative> make_method(Method method, const methods::Problem& problem) {
  return listing(method).make(problem);
}

std::unique_ptr<methods::Iterative> audit_if_needed(Method method, std::unique_ptr<methods::Iterative> made,
                                                    std::function<methods::Problem()> problem,
                                                    std::optional<double> excused) {
  return method == Method::ldgbm_plus ? std::move(made)
                                      : methods::audited(std::move(made), std::move(problem), excused);
}

bool unchanged_since_format_1(Method method) { return listing(method).revision == 1; }

// Every other method calls on ldgbm_plus, and so changes when that does.
std::uint64_t revision_of(const Settings& settings) {
  const Method method = settings.options.method;
  const std::uint64_t own = method != Method::ldgbm_plus
                                ? listing(method).revision
                                : wide_revision + (settings.modelled() ? composite_revision : 0);
  return own + listing(Method::ldgbm_plus).revision;
}

}  // namespace ldgbm::solver

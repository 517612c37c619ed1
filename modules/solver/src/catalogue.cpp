#include "catalogue.hpp"

#include <array>

namespace ldgbm::solver {
namespace {

struct Listing {
  std::unique_ptr<methods::Iterative> (*make)(const methods::Setup&);
  std::uint64_t revision;  ///< tests/checkpoint/revisions_test.cpp fails when one must be raised
};

// In the order of Method.
constexpr std::array<Listing, 5> catalogue{{{methods::make_ldgbm_plus, 3},
                                            {methods::make_ldgbm, 1},
                                            {methods::make_dgm, 1},
                                            {methods::make_lmbm, 1},
                                            {methods::make_r_algorithm, 1}}};

}  // namespace

std::unique_ptr<methods::Iterative> make_method(Method method, const methods::Setup& setup) {
  return catalogue.at(static_cast<std::size_t>(method)).make(setup);
}

std::uint64_t revision_of(Method method) { return catalogue.at(static_cast<std::size_t>(method)).revision; }

}  // namespace ldgbm::solver

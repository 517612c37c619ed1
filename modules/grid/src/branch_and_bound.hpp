#pragma once

#include "ldgbm/support/random.hpp"
#include "relaxation.hpp"

namespace ldgbm::methods::grid {

struct Request {
  Box region;                                 ///< that the relaxation was made for
  std::function<bool(const Vector&)> admits;  ///< whether the assignment of a point may be chosen
  std::size_t wanted = 1;
  double cutoff = infinity;  ///< the model's merit must be below this
};

struct Selection {
  std::vector<Candidate> best;  ///< of different assignments, the lowest first
  bool complete = true;         ///< whether the tree was searched to its end
};

/// The model's lowest points on the grid, as far as a limited number of nodes finds them.
[[nodiscard]] Selection branch_and_bound(const Relaxation& relaxation, const Lattice& lattice,
                                         const Request& request, support::Random& random);

}  // namespace ldgbm::methods::grid

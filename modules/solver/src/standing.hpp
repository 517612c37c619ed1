#pragma once

#include <optional>
#include <string>

#include "ldgbm/core/report.hpp"
#include "ldgbm/result.hpp"

namespace ldgbm::solver {

/// How a search ended by itself. The budget and the target are not its business.
struct Ending {
  Status status = Status::running;
  std::string message;
  double tolerance = 0;  ///< the one in force then

  void transfer(checkpoint::Archive& archive) {
    archive.choice(status, Status::infeasible);
    archive(message, tolerance);
  }
};

/// What the user sees of a search, in terms that outlive its method.
struct Standing {
  std::uint64_t iterations = 0;
  std::uint64_t sentinels = 0;  ///< finite values that stood for failures
  methods::Evidence evidence{};
  std::optional<Ending> ending{};
  Vector multipliers{};

  [[nodiscard]] Status status() const { return ending ? ending->status : Status::running; }

  void transfer(checkpoint::Archive& archive) {
    archive(iterations, sentinels, evidence, ending);
    archive.list(multipliers, max_outputs);
    for (const Status other :
         {Status::running, Status::target_reached, Status::budget_exhausted, Status::cancelled})
      checkpoint::Archive::require(!ending || ending->status != other, "an ending is impossible");
  }
};

}  // namespace ldgbm::solver

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/linalg/dense.hpp"

/// The errors of fitted variables. docs/uncertainty.md has the mathematics.
namespace ldgbm::uncertainty {

/// What settles a variable's value.
enum class Source { data, nothing, bound, constraints, equal_bounds, grid };

/// A change of the variables that leaves the terms as they are, to first order.
struct NullDirection {
  std::vector<std::size_t> variables;
  std::vector<double> changes;

  void transfer(checkpoint::Archive& archive) {
    archive.list(variables);
    changes.resize(variables.size());
    archive(changes);
  }
};

/// The fields that Result has mean what they do there.
struct Estimate {
  std::string reason{};  ///< why there are no errors; empty if there are
  Matrix jacobian{};
  Matrix covariance{};
  Matrix intervals{};
  std::vector<Source> sources{};  ///< one for each variable, or none
  std::vector<NullDirection> null_directions{};
  std::size_t binding = 0;        ///< the constraints within which the errors hold
  double degrees_of_freedom = 0;  ///< of the variance; infinite if it was stated
  double scatter = 0;             ///< of the residuals over their stated sigmas; 0 if there are none
  bool short_of_minimum = false;  ///< by more than the errors, so that the intervals were widened
  bool coarse = false;            ///< whether noise may hide a direction that the data do determine

  [[nodiscard]] Vector standard_errors() const;
  [[nodiscard]] Matrix correlations() const;

  using Name = std::function<std::string(std::size_t variable)>;
  /// What the user must know beside the figures, as clauses.
  [[nodiscard]] std::vector<std::string> remarks(const Name& name) const;

  /// It checks what it has read against these sizes.
  void transfer(checkpoint::Archive& archive, std::size_t n, std::size_t outputs);
};

}  // namespace ldgbm::uncertainty

#pragma once

#include <cstddef>
#include <string_view>

namespace ldgbm {

/// The most outputs that a problem may have.
inline constexpr std::size_t max_outputs = 1'000'000;

/// The most entries other than 0 that the Jacobian of the outputs may have, which then takes 200 MB. With
/// more, the outputs are folded into one value.
inline constexpr std::size_t max_slopes = 25'000'000;

/// How the terms make up the objective.
enum class Loss {
  sum = 0,
  sum_of_squares = 1,
  sum_of_abs = 2,
  max = 3,
  max_abs = 4,
};

/// The enumerator's name.
[[nodiscard]] std::string_view to_string(Loss loss);

/// The loss of that name. Throws std::invalid_argument if there is none.
[[nodiscard]] Loss loss_from_string(std::string_view name);

/// What the numbers of one evaluation are, in the order in which they are told.
struct Outputs {
  Loss loss = Loss::sum;
  std::size_t terms = 1;         ///< the objective is the loss of these
  std::size_t inequalities = 0;  ///< then these, wanted at most 0
  std::size_t equalities = 0;    ///< then these, wanted equal to 0

  [[nodiscard]] std::size_t constraints() const { return inequalities + equalities; }
  [[nodiscard]] std::size_t size() const { return terms + constraints(); }
  bool operator==(const Outputs&) const = default;
};

}  // namespace ldgbm

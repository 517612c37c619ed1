#include <array>
#include <stdexcept>

#include "ldgbm/options.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm {
namespace {

constexpr std::array<std::string_view, 5> method_names{"ldgbm_plus", "ldgbm", "dgm", "lmbm", "r_algorithm"};
constexpr std::array<std::string_view, 9> status_names{"running",          "converged", "target_reached",
                                                       "budget_exhausted", "stalled",   "unbounded",
                                                       "failed",           "cancelled", "infeasible"};
constexpr std::array<std::string_view, 5> loss_names{"sum", "sum_of_squares", "sum_of_abs", "max", "max_abs"};

template <class Enumeration, std::size_t Count>
std::string_view name_of(Enumeration value, const std::array<std::string_view, Count>& names) {
  const auto index = static_cast<std::size_t>(value);
  return index < Count ? names[index] : "unknown";
}

template <class Enumeration, std::size_t Count>
Enumeration named(std::string_view field, std::string_view name,
                  const std::array<std::string_view, Count>& names) {
  std::string known;
  for (std::size_t i = 0; i < Count; ++i) {
    if (name == names[i]) return static_cast<Enumeration>(i);
    known += support::concat(i == 0 ? "" : ", ", names[i]);
  }
  throw std::invalid_argument(support::concat(field, " is '", name, "', but must be one of ", known));
}

}  // namespace

std::string_view to_string(Method method) { return name_of(method, method_names); }
std::string_view to_string(Status status) { return name_of(status, status_names); }
std::string_view to_string(Loss loss) { return name_of(loss, loss_names); }

Method method_from_string(std::string_view name) { return named<Method>("method", name, method_names); }
Loss loss_from_string(std::string_view name) { return named<Loss>("loss", name, loss_names); }

}  // namespace ldgbm

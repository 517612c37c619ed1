#include <array>
#include <stdexcept>

#include "ldgbm/options.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm {
namespace {

constexpr std::array<std::string_view, 5> method_names{"ldgbm_plus", "ldgbm", "dgm", "lmbm", "r_algorithm"};
constexpr std::array<std::string_view, 8> status_names{"running",          "converged", "target_reached",
                                                       "budget_exhausted", "stalled",   "unbounded",
                                                       "failed",           "cancelled"};

template <class Enumeration, std::size_t Count>
std::string_view name_of(Enumeration value, const std::array<std::string_view, Count>& names) {
  const auto index = static_cast<std::size_t>(value);
  return index < Count ? names[index] : "unknown";
}

}  // namespace

std::string_view to_string(Method method) { return name_of(method, method_names); }
std::string_view to_string(Status status) { return name_of(status, status_names); }

Method method_from_string(std::string_view name) {
  std::string known;
  for (std::size_t i = 0; i < method_names.size(); ++i) {
    if (name == method_names[i]) return static_cast<Method>(i);
    known += support::concat(i == 0 ? "" : ", ", method_names[i]);
  }
  throw std::invalid_argument(support::concat("method is '", name, "', but must be one of ", known));
}

}  // namespace ldgbm

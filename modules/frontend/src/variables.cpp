#include "ldgbm/frontend/variables.hpp"

#include "ldgbm/solver/domains.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::frontend {

bool Variable::whole(double value) const {
  constexpr double beyond_integers = 0x1p63;
  return domain.kind() != Domain::Kind::real && value == std::floor(value) &&
         std::abs(value) < beyond_integers;
}

// The shortest text of 100000 is 1e+05, which no program would read as an integer.
std::string Variable::text(double value) const {
  return whole(value) ? support::to_text(static_cast<std::int64_t>(value)) : support::to_text(value);
}

Variables numbered_variables(std::size_t n, const std::vector<Domain>& domains) {
  Variables variables(n);
  for (std::size_t j = 0; j < n; ++j) {
    variables[j].name = support::concat("x", j + 1);
    variables[j].domain = solver::domain_at(domains, j);
  }
  return variables;
}

std::string point_text(const Variables& variables, std::span<const double> values) {
  std::string line;
  for (std::size_t j = 0; j < values.size(); ++j)
    line += support::concat(j == 0 ? "" : " ", variables[j].text(values[j]));
  return line;
}

}  // namespace ldgbm::frontend

#include "ldgbm/frontend/variables.hpp"

#include "ldgbm/solver/domains.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::frontend {

bool Variable::whole(double value) const { return solver::is_whole(domain, value); }
std::string Variable::text(double value) const { return solver::text_of(domain, value); }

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

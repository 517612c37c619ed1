#include "history_text.hpp"

#include <set>

#include "history_reader.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::cli {
namespace {

using support::concat;

std::string cell_of(double number) { return number < linalg::infinity ? support::to_text(number) : "nan"; }

/// All but the outputs.
std::string front_of_row(std::uint64_t number, std::uint64_t id, double value, double best,
                         std::span<const double> x, std::size_t n) {
  std::string row = concat(number, ",", id, ",", cell_of(value), ",", cell_of(best));
  for (const double entry : x) row += concat(",", entry);
  return row.append(n - x.size(), ',');
}

}  // namespace

std::string history_header(const Variables& variables, const Quantities& quantities, bool distinct) {
  std::string header;
  std::set<std::string, std::less<>> taken(fixed_columns.begin(), fixed_columns.end());
  const auto add = [&](const char* kind, const std::string& name) {
    header += concat(",", distinct && taken.contains(name) ? kind : "", name);
  };
  for (const std::string_view name : fixed_columns) header += concat(header.empty() ? "" : ",", name);
  for (const Variable& variable : variables) {
    add("variable ", variable.name);
    taken.insert(variable.name);
  }
  if (quantities.shape().constraints() > 0) header += concat(",", violation_column);
  for (std::size_t k = 0; k < quantities.names().size(); ++k) add("output ", quantities.names()[k]);
  return header;
}

std::string history_row(const Variables& variables, const Quantities& quantities, const Solver& before,
                        std::uint64_t id, std::span<const double> numbers, std::span<const double> x) {
  const auto rank = [&](const Progress& point) {
    return std::pair(point.violation <= before.options().feasibility ? 0 : point.violation, point.value);
  };
  const Progress so_far = before.progress();
  const Progress told = quantities.judge(numbers);
  const bool better = !x.empty() && told.value < linalg::infinity && rank(told) < rank(so_far);
  std::string row = front_of_row(so_far.evaluations + 1, id, told.value, (better ? told : so_far).value, x,
                                 variables.size());
  if (quantities.shape().constraints() > 0) row += concat(",", cell_of(rank(told).first));
  for (std::size_t k = 0; k < quantities.names().size(); ++k)
    row += concat(",", numbers.empty() ? "" : cell_of(numbers[k]));
  return row;
}

std::string history_row(const Variables& variables, const Quantities& quantities,
                        const solver::Logged& logged) {
  std::string row = front_of_row(logged.number, logged.id, logged.value, logged.best,
                                 from_solver(variables, logged.x), variables.size());
  const bool failed = !(logged.value < linalg::infinity);
  if (quantities.shape().constraints() > 0) row += concat(",", failed ? "nan" : cell_of(logged.excess));
  const std::vector<double> numbers = failed ? std::vector<double>() : quantities.from_solver(logged.outputs);
  for (std::size_t k = 0; k < quantities.names().size(); ++k)
    row += concat(",", failed || std::isnan(numbers[k]) ? "" : cell_of(numbers[k]));
  return row;
}

}  // namespace ldgbm::cli

#include "history_text.hpp"

#include <functional>
#include <optional>
#include <set>

#include "ldgbm/frontend/history_reader.hpp"
#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::frontend {
namespace {

using support::concat;

std::string cell_of(double number) { return number < linalg::infinity ? support::to_text(number) : "nan"; }

double shown_excess(const Quantities& quantities, double excess, std::span<const double> numbers) {
  return quantities.exacting() && excess > 0 && excess < linalg::infinity
             ? quantities.plain_violation(numbers)
             : excess;
}

/// The cells of a point or an output that is not known are empty.
struct Row {
  std::uint64_t number;
  std::uint64_t id;
  double value;
  double best;
  std::span<const double> x;
  double excess;
  std::function<std::optional<double>(std::size_t k)> output;

  [[nodiscard]] std::string text(const Variables& variables, const Quantities& quantities) const {
    std::string row = concat(number, ",", id, ",", cell_of(value), ",", cell_of(best));
    for (std::size_t j = 0; j < x.size(); ++j) row += concat(",", variables[j].text(x[j]));
    row.append(variables.size() - x.size(), ',');
    if (quantities.shape().constraints() > 0) row += concat(",", cell_of(excess));
    for (std::size_t k = 0; k < quantities.names().size(); ++k) {
      const std::optional<double> known = output(k);
      row += concat(",", known ? cell_of(*known) : "");
    }
    return row;
  }
};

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
  const auto output = [&](std::size_t k) {
    return numbers.empty() ? std::nullopt : std::optional(numbers[k]);
  };
  return Row{so_far.evaluations + 1,
             id,
             told.value,
             (better ? told : so_far).value,
             x,
             shown_excess(quantities, rank(told).first, numbers),
             output}
      .text(variables, quantities);
}

std::string history_row(const Variables& variables, const Quantities& quantities,
                        const solver::Logged& logged) {
  const bool failed = !(logged.value < linalg::infinity);
  const std::vector<double> x = from_solver(variables, logged.x);
  const std::vector<double> numbers = failed ? std::vector<double>() : quantities.from_solver(logged.outputs);
  const auto output = [&](std::size_t k) {
    return failed || std::isnan(numbers[k]) ? std::nullopt : std::optional(numbers[k]);
  };
  return Row{
      logged.number, logged.id, logged.value,
      logged.best,   x,         failed ? logged.value : shown_excess(quantities, logged.excess, numbers),
      output}
      .text(variables, quantities);
}

}  // namespace ldgbm::frontend

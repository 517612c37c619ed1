#include "report.hpp"

#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "ldgbm/simulator/numbers.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::cli {
namespace {

using support::concat;
using Json = nlohmann::ordered_json;

void print_row(std::string_view label, const std::string& text) {
  std::cout << std::left << std::setw(13) << label << ' ' << text << '\n';
}

}  // namespace

void print_result(const Solver& solver, const Variables& variables, bool json,
                  std::optional<double> optimum) {
  const Result result = solver.result();
  const std::vector<double> x = from_solver(variables, result.x);
  if (json) {
    Json names = Json::array();
    for (const Variable& variable : variables) names.push_back(variable.name);
    Json object{{"status", to_string(result.status)},
                {"message", result.message},
                {"value", result.value},
                {"x", x},
                {"names", names},
                {"evaluations", result.evaluations},
                {"failed_evaluations", result.failed_evaluations},
                {"iterations", result.iterations},
                {"outstanding", solver.outstanding()},
                {"stationarity", result.stationarity},
                {"radius", result.radius},
                {"method", to_string(solver.options().method)}};
    if (solver.options().outputs != Outputs{}) {
      object["violation"] = result.violation;
      object["outputs"] = std::vector(result.outputs.begin(), result.outputs.end());
      object["multipliers"] = std::vector(result.multipliers.begin(), result.multipliers.end());
    }
    if (optimum) object["optimum"] = *optimum;
    std::cout << object.dump() << '\n';
    return;
  }
  print_row("status", concat(to_string(result.status), ": ", result.message));
  print_row("value",
            std::isinf(result.value) && result.value > 0 ? "none yet" : support::to_text(result.value));
  if (solver.options().outputs.constraints() > 0) print_row("violation", support::to_text(result.violation));
  if (optimum) print_row("known optimum", support::rounded(*optimum, 10));
  print_row("evaluations",
            concat(result.evaluations,
                   result.failed_evaluations > 0 ? concat(" (", result.failed_evaluations, " failed)") : ""));
  if (const auto waiting = solver.outstanding(); !waiting.empty())
    print_row("outstanding", concat(waiting.size()));
  // The point of a test problem is of no use to anyone; a user's own is the whole purpose.
  const std::size_t shown = optimum ? std::min<std::size_t>(x.size(), 6) : x.size();
  for (std::size_t j = 0; j < shown; ++j) print_row(variables[j].name, support::to_text(x[j]));
  if (shown < x.size()) print_row("...", concat("--json gives all ", x.size()));
}

void print_points(const Batch& batch, Status status, bool json) {
  Json points = Json::array();
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const std::span<const double> x = batch.point(i);
    if (json) {
      points.push_back({{"id", batch.ids[i]}, {"x", std::vector(x.begin(), x.end())}});
    } else {
      std::cout << batch.ids[i] << ' ' << simulator::format_point(x) << '\n';
    }
  }
  if (json) std::cout << Json{{"status", to_string(status)}, {"points", points}}.dump() << '\n';
}

}  // namespace ldgbm::cli

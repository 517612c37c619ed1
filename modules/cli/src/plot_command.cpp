#include <cmath>
#include <iostream>

#include "commands.hpp"
#include "history.hpp"
#include "ldgbm/plot/figure.hpp"

namespace ldgbm::cli {

int plot_command(const Arguments& arguments) {
  const std::filesystem::path history = arguments.text("history");
  std::vector<HistoryRow> rows = read_history(history);
  std::erase_if(rows, [](const HistoryRow& row) { return !std::isfinite(row.best); });
  if (rows.empty()) throw std::invalid_argument(history.string() + " has no finite value to draw");

  // Wild trial values would flatten the curve, and a picture has no use for more than some thousand dots.
  const double first = rows.front().best;
  const double last = rows.back().best;
  const double ceiling = first + 0.25 * (first - last);
  const std::size_t stride = rows.size() / 3000 + 1;
  plot::Series values{"each evaluation", {}, false};
  plot::Series best{"best so far", {}};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i % stride == 0 && rows[i].value <= ceiling)
      values.points.emplace_back(rows[i].evaluation, rows[i].value);
    const bool drawn = best.points.empty() || i + 1 == rows.size() ||
                       (rows[i].best < best.points.back().second &&
                        rows[i].evaluation >= best.points.back().first + static_cast<double>(stride));
    if (drawn) best.points.emplace_back(rows[i].evaluation, rows[i].best);
  }

  const std::string output =
      arguments.text("--output", std::filesystem::path(history).replace_extension(".svg"));
  plot::draw({{.title = history.filename(),
               .x_label = "evaluations",
               .y_label = "f",
               .log_y = last > 0 && first > 30 * last,
               .series = {values, best}}},
             output);
  std::cout << output << '\n';
  return success;
}

}  // namespace ldgbm::cli

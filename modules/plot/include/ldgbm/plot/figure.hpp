#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace ldgbm::plot {

/// Rules are upright lines over the whole panel, one at the x of each point.
enum class Style { steps, line, dots, crosses, rings, rules };

struct Series {
  std::string name;
  std::vector<std::pair<double, double>> points;
  Style style = Style::steps;
};

struct Panel {
  std::string title;
  std::string x_label;
  std::string y_label;
  bool log_x = false;
  bool log_y = false;
  bool rising = false;  ///< curves that rise from 0 to 1, with the key at the top left
  std::vector<Series> series{};
};

/// Draws the panels, of which there is at least one, in a grid with gnuplot, as SVG or PNG by the extension
/// of `path`. Neither the path nor any text can become a gnuplot command.
void draw(const std::vector<Panel>& panels, const std::filesystem::path& path);

}  // namespace ldgbm::plot

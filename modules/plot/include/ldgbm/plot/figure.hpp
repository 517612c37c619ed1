#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ldgbm::plot {

/// Rules are upright lines over the whole panel, one at the x of each point.
enum class Style { steps, line, dots, crosses, rings, pluses, rules };

struct Series {
  std::string name;
  std::vector<std::pair<double, double>> points;
  Style style = Style::steps;
  std::vector<double> errors{};  ///< for rings: none, or half the length of a bar through each
};

struct Panel {
  std::string title;
  std::string x_label;
  std::string y_label;
  bool log_x = false;
  bool log_y = false;
  bool rising = false;  ///< curves that rise from 0 to 1, with the key at the top left
  std::vector<Series> series{};
  bool dates = false;  ///< whether x is in seconds since 1970
  Series residuals{};  ///< if it has points, they are drawn in a strip below
};

/// Draws the panels, of which there is at least one, in a grid with gnuplot, as SVG or PNG by the extension
/// of `path`. Neither the path nor any text can become a gnuplot command.
void draw(std::span<const Panel> panels, const std::filesystem::path& path);

/// The same on as many pages as it takes: NAME.svg, NAME-page-2.svg and so on. Returns their paths, and
/// removes any later pages that an earlier picture has left.
std::vector<std::filesystem::path> draw_pages(std::span<const Panel> panels,
                                              const std::filesystem::path& path);

}  // namespace ldgbm::plot

#include "ldgbm/plot/figure.hpp"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <stdexcept>

#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/simulator/process.hpp"
#include "ldgbm/simulator/scratch.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::plot {
namespace {

using support::concat;

// The palette of Okabe and Ito, which survives colour blindness.
constexpr std::array colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"};

// Up to so many panels stand in one row. More make a square.
constexpr std::size_t panels_in_a_row = 4;
constexpr std::size_t panel_width = 460;
constexpr std::size_t lone_panel_width = 800;
constexpr std::size_t panel_height = 480;

/// gnuplot copies `]]>` and `&#x` into an SVG file as they are, which spoils it. So these letters pass
/// through it as ones for private use.
struct Disguise {
  const char* letter;
  const char* stand_in;
  const char* in_xml;
};
constexpr std::array<Disguise, 3> disguises{
    {{"&", "\ue000", "&amp;"}, {">", "\ue001", "&gt;"}, {"\\", "\ue002", "\\"}}};

/// gnuplot substitutes nothing between single quotes, and a typographic apostrophe cannot end them.
std::string literal(const std::string& text, bool svg) {
  std::string shown = parsing::in_utf8(text);
  std::ranges::replace_if(
      shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  for (const char* not_in_xml : {"\xef\xbf\xbe", "\xef\xbf\xbf"}) boost::replace_all(shown, not_in_xml, " ");
  boost::replace_all(shown, "'", "’");
  if (svg)
    for (const Disguise& disguise : disguises) boost::replace_all(shown, disguise.letter, disguise.stand_in);
  return "'" + shown + "'";
}

/// `lines` have been drawn before it.
std::string style_of(Style style, std::size_t lines) {
  if (style == Style::dots) return "points pt 7 ps 0.3 lc rgb '#BBBBBB'";
  if (style == Style::crosses) return concat("points pt 2 ps 0.5 lc rgb '", colours[1], "'");
  if (style == Style::rules) return concat("impulses axes x1y2 dt 2 lc rgb '", colours[2], "'");
  if (style == Style::rings) return "points pt 6 ps 0.8 lc rgb '#333333'";
  return concat(style == Style::steps ? "steps" : "lines", " lw ", lines == 0 ? 3 : 2, " lc rgb '",
                colours[lines % colours.size()], "'");
}

std::string script_of(const Panel& panel, bool svg) {
  const bool rules = std::ranges::count(panel.series, Style::rules, &Series::style) > 0;
  std::string script = concat("set title ", literal(panel.title, svg), "\nset xlabel ",
                              literal(panel.x_label, svg), "\nset ylabel ", literal(panel.y_label, svg),
                              "\nunset logscale\n", panel.log_x ? "set logscale x\n" : "",
                              panel.log_y ? "set logscale y\n" : "", rules ? "set y2range [0:1]\n" : "",
                              panel.rising ? "set key top left Left reverse samplen 2\nset yrange [0:1.02]\n"
                                           : "set key below height 1\n",
                              "plot ");
  std::string data;
  std::size_t lines = 0;
  for (const Series& series : panel.series) {
    if (series.points.empty()) continue;
    const std::string style = style_of(series.style, lines);
    lines += series.style == Style::steps || series.style == Style::line ? 1 : 0;
    script += concat(data.empty() ? "" : ", ", "'-' with ", style, " title ", literal(series.name, svg));
    for (const auto& [x, y] : series.points)
      data += concat(x, " ", series.style == Style::rules ? 1 : y, "\n");
    data += "e\n";
  }
  return concat(script, "\n", data);
}

}  // namespace

void draw(const std::vector<Panel>& panels, const std::filesystem::path& path) {
  const bool svg = path.extension() == ".svg";
  if (!svg && path.extension() != ".png")
    throw std::invalid_argument(
        concat("the picture is ", parsing::quote(path.string()), ", but must end in .svg or .png"));
  const std::size_t count = panels.size();
  const std::size_t columns =
      std::max(std::min(count, panels_in_a_row), static_cast<std::size_t>(std::ceil(std::sqrt(count))));
  const std::size_t rows = (count + columns - 1) / columns;
  std::string script = concat("set encoding utf8\nset terminal ", svg ? "svg" : "pngcairo", " size ",
                              count == 1 ? lone_panel_width : panel_width * columns, ",", panel_height * rows,
                              " noenhanced background 'white' font 'sans,", svg ? 13 : 10,
                              "'\nset output 'picture'\nset grid lc rgb '#CCCCCC'\nset multiplot layout ",
                              rows, ",", columns, "\n");
  for (const Panel& panel : panels) script += script_of(panel, svg);

  const simulator::Scratch folder;
  support::write_file(folder / "script", script + "unset multiplot\n");
  const simulator::Exit exit =
      simulator::run_process({{simulator::find_program("gnuplot"), "-d", "script"}, folder.path()});
  if (!exit.failure.empty())
    throw std::runtime_error(concat("gnuplot ", exit.failure, ": ", parsing::quote(exit.errors.text())));
  std::string picture = support::read_file(folder / "picture", std::size_t{1} << 28U);
  if (svg)
    for (const Disguise& disguise : disguises)
      boost::replace_all(picture, disguise.stand_in, disguise.in_xml);
  support::write_file(path, picture);
}

}  // namespace ldgbm::plot

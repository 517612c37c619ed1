#include "ldgbm/plot/figure.hpp"

#include <array>
#include <boost/locale/encoding_utf.hpp>
#include <stdexcept>

#include "ldgbm/simulator/numbers.hpp"
#include "ldgbm/simulator/process.hpp"
#include "ldgbm/simulator/scratch.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::plot {
namespace {

using support::concat;

// The palette of Okabe and Ito, which survives colour blindness.
constexpr std::array colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"};

/// A text that is not UTF-8 is taken for Latin-1.
std::string in_utf8(const std::string& text) try {
  return boost::locale::conv::utf_to_utf<char>(text, boost::locale::conv::stop);
} catch (const boost::locale::conv::conversion_error&) {
  std::u32string letters;
  for (const char byte : text) letters += static_cast<unsigned char>(byte);
  return boost::locale::conv::utf_to_utf<char>(letters);
}

/// gnuplot substitutes nothing between single quotes, and a typographic apostrophe cannot end them.
std::string literal(const std::string& text) {
  std::string quoted = "'";
  for (const char letter : in_utf8(text))
    quoted += letter == '\'' ? "’" : std::string(1, static_cast<unsigned char>(letter) < 32 ? ' ' : letter);
  return quoted + "'";
}

/// `lines` have been drawn before it.
std::string style_of(Style style, std::size_t lines) {
  if (style == Style::dots) return "points pt 7 ps 0.3 lc rgb '#BBBBBB'";
  if (style == Style::crosses) return concat("points pt 2 ps 0.5 lc rgb '", colours[1], "'");
  if (style == Style::rings) return "points pt 6 ps 0.8 lc rgb '#333333'";
  return concat(style == Style::steps ? "steps" : "lines", " lw ", lines == 0 ? 3 : 2, " lc rgb '",
                colours[lines % colours.size()], "'");
}

std::string script_of(const Panel& panel) {
  std::string script = concat("set title ", literal(panel.title), "\nset xlabel ", literal(panel.x_label),
                              "\nset ylabel ", literal(panel.y_label), "\nunset logscale\n",
                              panel.log_x ? "set logscale x\n" : "", panel.log_y ? "set logscale y\n" : "",
                              panel.rising ? "set key top left Left reverse samplen 2\nset yrange [0:1.02]\n"
                                           : "set key below height 1\n",
                              "plot ");
  std::string data;
  std::size_t lines = 0;
  for (const Series& series : panel.series) {
    if (series.points.empty()) continue;
    const std::string style = style_of(series.style, lines);
    lines += series.style == Style::steps || series.style == Style::line ? 1 : 0;
    script += concat(data.empty() ? "" : ", ", "'-' with ", style, " title ", literal(series.name));
    for (const auto& [x, y] : series.points) data += concat(x, " ", y, "\n");
    data += "e\n";
  }
  return concat(script, "\n", data);
}

}  // namespace

void draw(const std::vector<Panel>& panels, const std::filesystem::path& path) {
  const bool svg = path.extension() == ".svg";
  if (!svg && path.extension() != ".png")
    throw std::invalid_argument(
        concat("the picture is ", simulator::quote(path.string()), ", but must end in .svg or .png"));
  std::string script =
      concat("set encoding utf8\nset terminal ", svg ? "svg" : "pngcairo", " size ",
             panels.size() == 1 ? 800 : 460 * panels.size(), ",480 noenhanced background 'white' font 'sans,",
             svg ? 13 : 10, "'\nset output 'picture'\nset grid lc rgb '#CCCCCC'\nset multiplot layout 1,",
             panels.size(), "\n");
  for (const Panel& panel : panels) script += script_of(panel);

  const simulator::Scratch folder;
  support::write_file(folder / "script", script + "unset multiplot\n");
  const simulator::Exit exit =
      simulator::run_process({{simulator::find_program("gnuplot"), "-d", "script"}, folder.path()});
  if (!exit.failure.empty())
    throw std::runtime_error(concat("gnuplot ", exit.failure, ": ", simulator::quote(exit.errors.text())));
  support::write_file(path, support::read_file(folder / "picture", std::size_t{1} << 28U));
}

}  // namespace ldgbm::plot

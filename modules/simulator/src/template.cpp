#include "ldgbm/simulator/template.hpp"

#include <algorithm>
#include <stdexcept>
#include <unordered_map>

#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::simulator {

using parsing::quote;
using parsing::split_words;

Template::Template(std::string_view text, std::span<const std::string> names, std::size_t first_line)
    : literals_(1) {
  const auto refuse = [&](std::size_t at, const std::string& complaint) {
    const auto breaks = static_cast<std::size_t>(std::ranges::count(text.substr(0, at), '\n'));
    throw std::invalid_argument(support::concat("line ", first_line + breaks, ": ", complaint));
  };
  std::unordered_map<std::string_view, std::size_t> places;  // filled at the first placeholder
  std::size_t done = 0;
  for (std::size_t open = text.find("{{"); open != std::string_view::npos; open = text.find("{{", done)) {
    literals_.back() += text.substr(done, open - done);
    if (text.substr(open).starts_with("{{{")) {  // a brace before a placeholder, or an escaped pair
      const bool escaped = text.substr(open).starts_with("{{{{");
      literals_.back() += escaped ? "{{" : "{";
      done = open + (escaped ? 4 : 1);
      continue;
    }
    const std::size_t close = text.find("}}", open);
    const std::string_view inside = text.substr(open + 2, close - open - 2);
    if (close == std::string_view::npos || inside.find('\n') != std::string_view::npos)
      refuse(open, "'{{' is not closed on its line (write '{{{{' for two plain braces)");
    const auto words = split_words(inside);
    for (std::size_t k = places.size(); k < names.size() && placeholders_.empty(); ++k)
      places.emplace(names[k], k);
    const auto name = places.find(words.size() == 1 ? words.front() : inside);
    if (name == places.end())
      refuse(open, "the placeholder " + quote(inside) + " is not the name of a variable");
    placeholders_.push_back(name->second);
    literals_.emplace_back();
    done = close + 2;
  }
  literals_.back() += text.substr(done);
}

std::string Template::fill(std::span<const std::string> values) const {
  std::string text = literals_.front();
  for (std::size_t k = 0; k < placeholders_.size(); ++k) text += values[placeholders_[k]] + literals_[k + 1];
  return text;
}

}  // namespace ldgbm::simulator

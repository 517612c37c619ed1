#include "overrides.hpp"

#include <boost/algorithm/string/split.hpp>
#include <boost/lexical_cast/try_lexical_convert.hpp>
#include <cmath>
#include <limits>
#include <map>
#include <stdexcept>
#include <variant>

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/grid/parameters.hpp"
#include "ldgbm/sqp/parameters.hpp"
#include "ldgbm/strategy/parameters.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {
namespace {

namespace tuning = methods::tuning;
using Field = std::variant<double*, int*, bool*, std::size_t*>;

const std::map<std::string, Field>& parameter_fields() {
  static const std::map<std::string, Field> fields{
#include "parameter_table.inc"
  };
  return fields;
}

template <class Number>
std::function<void()> swap_with(Number* field, double value, const std::string& setting) {
  if (std::is_integral_v<Number> &&
      !(value >= 0 && value == std::floor(value) &&
        value <= std::min(1e18, static_cast<double>(std::numeric_limits<Number>::max()))))
    throw std::invalid_argument(
        support::concat("in '", setting, "', the value must be a whole number that fits"));
  return [field, other = static_cast<Number>(value)]() mutable { std::swap(*field, other); };
}

}  // namespace

std::vector<std::string> parameter_settings() {
  std::vector<std::string> settings;
  for (const auto& [name, field] : parameter_fields())
    settings.push_back(support::concat(
        name, "=", std::visit([](auto* number) { return static_cast<double>(*number); }, field)));
  return settings;
}

Overrides::Overrides(std::string_view settings) {
  std::vector<std::string> all;
  boost::split(all, settings, [](char letter) { return letter == ','; });
  for (const std::string& setting : all) {
    const std::size_t sign = setting.find('=');
    const auto field = parameter_fields().find(setting.substr(0, sign));
    if (field == parameter_fields().end())
      throw std::invalid_argument(
          support::concat("there is no parameter '", setting.substr(0, sign), "': see --list"));
    double value = 0;
    if (sign == std::string::npos ||
        !boost::conversion::try_lexical_convert(setting.substr(sign + 1), value) || std::isnan(value))
      throw std::invalid_argument(support::concat("'", setting, "' must end in = and a number"));
    swaps_.push_back(
        std::visit([&](auto* number) { return swap_with(number, value, setting); }, field->second));
  }
  for (const auto& swap : swaps_) swap();
}

Overrides::~Overrides() {
  for (; !swaps_.empty(); swaps_.pop_back()) swaps_.back()();
}

}  // namespace ldgbm::bench

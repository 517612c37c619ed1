#include "ldgbm/simulator/keys.hpp"

#include <re2/re2.h>

#include <boost/algorithm/string/replace.hpp>
#include <chrono>
#include <cmath>
#include <optional>

#include "ldgbm/parsing/numbers.hpp"

namespace ldgbm::simulator {
namespace {

// ASCII's unit separator, which no text has.
constexpr char between_parts = '\x1f';

constexpr std::size_t date_length = 10;
constexpr double minute = 60;
constexpr double hour = 60 * minute;
constexpr double day = 24 * hour;

/// Simulators count the hours on beyond 24.
std::optional<double> seconds_of(std::string_view time) {
  static const RE2 pattern(R"((\d{1,6}):([0-5]\d)(?::((?:[0-5]\d|60)(?:[.,]\d+)?))?)");
  double hours = 0;
  double minutes = 0;
  std::string seconds;
  if (!RE2::FullMatch({time.data(), time.size()}, pattern, &hours, &minutes, &seconds)) return std::nullopt;
  boost::replace_all(seconds, ",", ".");
  return hours * hour + minutes * minute + parsing::parse_number(seconds).value_or(0);
}

std::optional<KeyValue> date_of(std::string_view text) {
  static const RE2 pattern(
      R"((\d{4})-(\d\d)-(\d\d)(?:[Tt ]([\d:.,]+) ?([Zz]|UTC|([-+])(\d\d):?([0-5]\d)?)?)?)");
  int year = 0;
  unsigned month = 0;
  unsigned day_of_month = 0;
  std::string time;
  std::string zone;
  std::string sign;
  std::string zone_hours;
  std::string zone_minutes;
  if (!RE2::FullMatch({text.data(), text.size()}, pattern, &year, &month, &day_of_month, &time, &zone, &sign,
                      &zone_hours, &zone_minutes))
    return std::nullopt;
  const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month),
                                         std::chrono::day(day_of_month)};
  const std::optional<double> seconds = time.empty() ? 0 : seconds_of(time.size() == 2 ? time + ":00" : time);
  if (!date.ok() || !seconds || *seconds > day) return std::nullopt;
  const double offset = (sign == "-" ? -1 : 1) * (parsing::parse_number(zone_hours).value_or(0) * hour +
                                                  parsing::parse_number(zone_minutes).value_or(0) * minute);
  const auto days = static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
  return KeyValue{KeyValue::Kind::date,
                  zone.empty()  ? KeyValue::Zone::none
                  : offset == 0 ? KeyValue::Zone::utc
                                : KeyValue::Zone::other,
                  days * day + *seconds - offset};
}

}  // namespace

KeyValue value_of_key(std::string_view part) {
  if (const std::optional<double> number = parsing::parse_number(part); number && std::isfinite(*number))
    return {.kind = KeyValue::Kind::number, .number = *number};
  if (const std::optional<KeyValue> date = date_of(part)) return *date;
  if (const std::optional<double> seconds = seconds_of(part))
    return {.kind = KeyValue::Kind::time_of_day, .number = *seconds};
  return {};
}

void append_to_key(std::string& key, std::string_view part) {
  if (key.empty()) {
    key = part;
    return;
  }
  const std::size_t last = key.rfind(between_parts) + 1;
  const bool after_a_date = key.size() - last == date_length && part.find(':') != std::string_view::npos;
  const std::size_t joint = key.size();
  key.append(1, ' ').append(part);
  if (!after_a_date || !date_of(std::string_view(key).substr(last))) key[joint] = between_parts;
}

std::vector<std::string_view> parts_of_key(std::string_view key) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = key.find(between_parts)) != std::string_view::npos;
       key.remove_prefix(end + 1))
    parts.push_back(key.substr(0, end));
  parts.push_back(key);
  return parts;
}

std::string_view part_of_key(std::string_view key, std::size_t index) {
  for (; index > 0; --index) key.remove_prefix(key.find(between_parts) + 1);
  return key.substr(0, key.find(between_parts));
}

std::string text_of_key(std::string_view key) {
  return boost::replace_all_copy(std::string(key), std::string(1, between_parts), ", ");
}

}  // namespace ldgbm::simulator

#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The keys by which the rows of two tables are matched. A key has a part for each of its columns.
namespace ldgbm::simulator {

/// What a part of a key stands for.
struct KeyValue {
  enum class Kind : char { text, number, date, time_of_day };
  enum class Zone : char { none, utc, other };

  Kind kind = Kind::text;
  Zone zone = Zone::none;  ///< of a date
  double number = 0;       ///< for a date, the seconds since 1970 in UTC; for a time, those since midnight
};

/// A date is that of ISO 8601, as 2024-03-01 or 2024-03-01T14:30:00.5+01:00, also with a blank for the T.
[[nodiscard]] KeyValue value_of_key(std::string_view part);

/// Adds a part to a key. A time of day after a plain date becomes one part with it.
void append_to_key(std::string& key, std::string_view part);

[[nodiscard]] std::vector<std::string_view> parts_of_key(std::string_view key);

/// One of those, which must exist. It allocates nothing, since sorting asks for it in every comparison.
[[nodiscard]] std::string_view part_of_key(std::string_view key, std::size_t index);

/// With commas between the parts.
[[nodiscard]] std::string text_of_key(std::string_view key);

}  // namespace ldgbm::simulator

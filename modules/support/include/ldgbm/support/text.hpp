#pragma once

#include <concepts>
#include <string>
#include <string_view>

namespace ldgbm::support {

/// The shortest text that reads back as exactly `value`, in every locale.
[[nodiscard]] std::string to_text(double value);

/// `value` to `digits` significant digits, in every locale.
[[nodiscard]] std::string rounded(double value, int digits = 3);

[[nodiscard]] inline std::string to_text(std::string_view text) { return std::string(text); }

template <std::integral Integer>
[[nodiscard]] std::string to_text(Integer value) {
  return std::to_string(value);
}

/// Joins texts and numbers into one message.
template <class... Parts>
[[nodiscard]] std::string concat(const Parts&... parts) {
  std::string text;
  ((text += to_text(parts)), ...);
  return text;
}

}  // namespace ldgbm::support

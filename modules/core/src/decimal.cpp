#include "ldgbm/core/decimal.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string_view>

namespace ldgbm::methods {

double Decimal::last_place() const {
  if (digits > most_printed_digits) return 0;
  double unit = 1;
  for (int k = exponent + 1 - digits; k != 0; k += k > 0 ? -1 : 1) unit *= k > 0 ? 10 : 0.1;
  return unit;
}

Decimal decimal_of(double value) {
  if (!std::isfinite(value)) return {most_printed_digits + 1, 0, false};
  std::array<char, 32> buffer{};  // d.ddde+xx
  const char* const end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), std::abs(value),
                                        std::chars_format::scientific)
                              .ptr;
  const std::string_view text(buffer.data(), end);
  const std::size_t mark = text.find('e');
  Decimal decimal{std::max(1, static_cast<int>(mark) - 1), 0, text.find_first_not_of("9.") == mark};
  std::from_chars(text.data() + mark + (text[mark + 1] == '+' ? 2 : 1), end, decimal.exponent);
  return decimal;
}

}  // namespace ldgbm::methods

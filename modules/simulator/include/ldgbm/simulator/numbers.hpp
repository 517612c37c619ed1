#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// Numbers as people and programs write them. Nothing here depends on the locale.
namespace ldgbm::simulator {

/// A whole token as a number: C's forms, `+1.5`, NaN and infinity, and Fortran's `1.5D+03` and `0.15-270`.
[[nodiscard]] std::optional<double> parse_number(std::string_view token);

/// UTF-8 without a byte-order mark, from UTF-8 or marked UTF-16, with every line ending as a newline.
[[nodiscard]] std::string decode_text(std::string_view bytes);

/// The pieces of `text` between runs of white space.
[[nodiscard]] std::vector<std::string_view> split_words(std::string_view text);

/// Numbers separated by commas, semicolons or white space, with `#` comments. Throws std::invalid_argument,
/// naming the line, for anything else and for commas that may be decimal commas.
[[nodiscard]] std::vector<double> parse_vector(std::string_view bytes);

/// The numbers with spaces between them, each with the digits to read back exactly.
[[nodiscard]] std::string format_point(std::span<const double> x);

/// The start and end of `text` in quotes, safe to show on a terminal.
[[nodiscard]] std::string quote(std::string_view text, std::size_t most = 200);

}  // namespace ldgbm::simulator

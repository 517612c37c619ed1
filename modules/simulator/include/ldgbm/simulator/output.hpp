#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace re2 {
class RE2;
}

namespace ldgbm::simulator {

class Scratch;

/// What a program wrote, in bounded memory: of a long text, only the whole lines at both ends.
class Capture {
 public:
  static constexpr std::size_t kept_at_each_end = std::size_t{1} << 20U;

  void append(std::string_view bytes);
  [[nodiscard]] bool cut() const { return total_ > 2 * kept_at_each_end; }
  [[nodiscard]] std::string text() const;

 private:
  std::string head_;
  std::string tail_;
  std::size_t total_ = 0;
};

/// The value of an evaluation, or why it has none.
struct Reading {
  double value = std::numeric_limits<double>::quiet_NaN();
  std::string failure{};  ///< empty for a value below +infinity
};

/// All the numbers of an evaluation, or why it has none.
struct Readings {
  std::vector<double> numbers{};
  std::string failure{};
  std::shared_ptr<const Scratch> folder{};  ///< in which it has succeeded, if it had one
};

/// `text` must be `count` numbers and nothing else.
[[nodiscard]] Readings read_numbers(std::string_view text, std::size_t count);

/// Where in a program's output the value is. By default the output must be one number and nothing else.
class ValueReader {
 public:
  ValueReader() = default;

  /// `pattern` is an RE2 expression. The value is the group of its last match or, if it has no group, the
  /// word after that match. Or else `field` counts, from 1, in an output of numbers only. Empty and 0 mean
  /// not given. Throws std::invalid_argument.
  ValueReader(const std::string& pattern, std::size_t field);

  [[nodiscard]] Reading read(const Capture& output) const;

 private:
  [[nodiscard]] Reading read_by_pattern(std::string_view text) const;
  [[nodiscard]] Reading read_by_field(std::string_view text) const;

  std::shared_ptr<const re2::RE2> pattern_;
  std::size_t field_ = 0;
};

}  // namespace ldgbm::simulator

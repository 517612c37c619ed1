#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ldgbm::simulator {

/// Text with `{{name}}` placeholders. All else is copied byte for byte, and `{{{{` stands for `{{`.
class Template {
 public:
  /// Throws std::invalid_argument, naming the line, for a placeholder that is unclosed or not among `names`.
  /// The text starts on `first_line` of its file.
  Template(std::string_view text, std::span<const std::string> names, std::size_t first_line = 1);

  /// `values` are in the order of the names. They are not searched for placeholders.
  [[nodiscard]] std::string fill(std::span<const std::string> values) const;

  /// The index of each one's name.
  [[nodiscard]] const std::vector<std::size_t>& placeholders() const { return placeholders_; }

 private:
  std::vector<std::string> literals_;  // one before each placeholder, and one after the last
  std::vector<std::size_t> placeholders_;
};

}  // namespace ldgbm::simulator

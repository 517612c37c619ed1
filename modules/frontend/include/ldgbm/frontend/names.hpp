#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::frontend {

/// A list of names, in which a series such as gain[1] to gain[1000000] takes the room of one.
class Names {
 public:
  void push_back(const std::string& name);

  [[nodiscard]] std::size_t size() const { return series_.empty() ? 0 : series_.back().end(); }
  [[nodiscard]] std::string operator[](std::size_t i) const;

  /// One that stands twice, if any does.
  [[nodiscard]] std::optional<std::string> repeated() const;

  void transfer(checkpoint::Archive& archive);

 private:
  struct Series {
    std::string before;
    std::size_t first = 0;  ///< the number in its first name, or 0 if that has none
    std::string after;
    std::size_t begin = 0;  ///< its place in the list
    std::size_t count = 1;

    [[nodiscard]] std::size_t end() const { return begin + count; }
    [[nodiscard]] std::string name(std::size_t k) const;
    void transfer(checkpoint::Archive& archive) { archive(before, first, after, begin, count); }
  };

  std::vector<Series> series_;
};

/// No such name means anything to a shell, a spreadsheet or gnuplot.
[[nodiscard]] bool is_plain_name(const std::string& name);
inline constexpr const char* plain_name_rule = "a letter or _ followed by letters, digits, _, . or -";

}  // namespace ldgbm::frontend

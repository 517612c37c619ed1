#pragma once

#include <chrono>
#include <cstddef>
#include <string>

namespace ldgbm::bench {

/// Progress on the standard error stream: one live line on a terminal, and a line now and then in a log.
class ProgressLine {
 public:
  ProgressLine();

  /// Whether it is time to `show` again.
  [[nodiscard]] bool due() const { return std::chrono::steady_clock::now() >= next_; }

  void show(const std::string& text);

  /// A bar, on a terminal only.
  void show_bar(std::size_t finished, std::size_t total, const std::string& text);

  /// A line that stays.
  void note(const std::string& text);

  void clear();

 private:
  bool terminal_;
  bool showing_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace ldgbm::bench

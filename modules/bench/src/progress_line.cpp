#include "ldgbm/bench/progress_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>
#include <utility>

#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {

using namespace std::chrono_literals;

ProgressLine::ProgressLine() : terminal_(::isatty(STDERR_FILENO) != 0) {}

void ProgressLine::show(const std::string& text) {
  next_ = std::chrono::steady_clock::now() + (terminal_ ? 100ms : 10'000ms);
  if (!terminal_) return note(text);
  winsize size{};  // a line that wraps cannot be written over
  const bool known = ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1;
  std::cerr << support::concat("\r", text.substr(0, known ? size.ws_col - 1 : 79), "\033[K");
  showing_ = true;
}

void ProgressLine::show_bar(std::size_t finished, std::size_t total, const std::string& text) {
  constexpr std::size_t width = 24;
  const std::size_t full = width * finished / total;
  if (terminal_)
    show(support::concat("[", std::string(full, '#'), std::string(width - full, '.'), "] ", finished, "/",
                         total, " ", text));
}

void ProgressLine::note(const std::string& text) {
  clear();
  std::cerr << "ldgbm: " + text + "\n";
}

void ProgressLine::clear() {
  if (std::exchange(showing_, false)) std::cerr << "\r\033[K";
}

}  // namespace ldgbm::bench

#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace ldgbm::support {

/// Throws std::system_error for the current errno, as "cannot ACTION 'PATH': reason".
[[noreturn]] void throw_errno(std::string_view action, const std::filesystem::path& path);

/// Owns a POSIX file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  /// Opens `path` with the flags of open(2). No child program inherits it.
  Descriptor(const std::filesystem::path& path, int flags);
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }
  /// Leaves the closing to the caller.
  [[nodiscard]] int release() { return std::exchange(number_, -1); }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_ = -1;
};

/// Writes all of `bytes`. `path` names the file in the error.
void write_all(const Descriptor& file, std::string_view bytes, const std::filesystem::path& path);

/// Creates or overwrites a file.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// The whole file. Throws std::runtime_error if it has more than `limit` bytes.
[[nodiscard]] std::string read_file(const std::filesystem::path& path, std::size_t limit);

}  // namespace ldgbm::support

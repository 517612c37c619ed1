#include "ldgbm/support/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <stdexcept>
#include <system_error>

#include "ldgbm/support/text.hpp"

namespace ldgbm::support {

void throw_errno(std::string_view action, const std::filesystem::path& path) {
  const int code = errno;
  throw std::system_error(code, std::generic_category(), concat("cannot ", action, " '", path.string(), "'"));
}

Descriptor::Descriptor(const std::filesystem::path& path, int flags)
    : number_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {
  if (number_ < 0) throw_errno("open", path);
}

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

void write_all(const Descriptor& file, std::string_view bytes, const std::filesystem::path& path) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(file.number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw_errno("write", path);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  write_all(Descriptor(path, O_WRONLY | O_CREAT | O_TRUNC), bytes, path);
}

std::string read_file(const std::filesystem::path& path, std::size_t limit) {
  const Descriptor file(path, O_RDONLY);
  std::string bytes;
  if (struct stat about{}; ::fstat(file.number(), &about) == 0)
    bytes.reserve(std::min(static_cast<std::size_t>(about.st_size), limit));
  std::array<char, 16384> block{};
  while (const ssize_t count = ::read(file.number(), block.data(), block.size())) {
    if (count < 0 && errno != EINTR) throw_errno("read", path);
    if (count > 0) bytes.append(block.data(), static_cast<std::size_t>(count));
    if (bytes.size() > limit)
      throw std::runtime_error(concat("'", path.string(), "' is larger than the limit of ", limit, " bytes"));
  }
  return bytes;
}

}  // namespace ldgbm::support

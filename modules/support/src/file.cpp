#include "ldgbm/support/file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <stdexcept>
#include <system_error>

#include "ldgbm/support/text.hpp"

namespace ldgbm::support {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void throw_failure(std::error_code cause, std::string_view action, const fs::path& path) {
  throw std::system_error(cause, concat("cannot ", action, " '", path.string(), "'"));
}

}  // namespace

void throw_errno(std::string_view action, const fs::path& path) {
  throw_failure({errno, std::generic_category()}, action, path);
}

Descriptor::Descriptor(const fs::path& path, Access access) : number_(platform::open(path, access)) {
  if (number_ < 0) throw_failure(platform::last_error(), "open", path);
}

Descriptor::~Descriptor() {
  if (number_ >= 0) platform::close(number_);
}

void write_all(const Descriptor& file, std::string_view bytes, const fs::path& path) {
  while (!bytes.empty()) {
    const std::ptrdiff_t written = platform::write(file.number(), bytes);
    if (written < 0) throw_failure(platform::last_error(), "write", path);
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  write_all(Descriptor(path, Access::overwrite), bytes, path);
}

Descriptor replace_file(const fs::path& path, const std::function<void(const Sink&)>& write) {
  const fs::path draft = fs::path(path) += ".new";
  std::error_code ignored;
  try {
    Descriptor file(draft, Access::overwrite);
    if (const fs::file_status old = fs::status(path, ignored); fs::exists(old))
      fs::permissions(draft, old.permissions(), ignored);
    write([&](std::string_view bytes) { write_all(file, bytes, draft); });
    if (!platform::sync(file.number())) throw_failure(platform::last_error(), "sync", draft);
    if (!platform::replace(draft, path)) throw_failure(platform::last_error(), "rename", draft);
    return file;
  } catch (...) {
    if (!fs::is_directory(draft, ignored)) fs::remove(draft, ignored);
    throw;
  }
}

std::string read_file(const fs::path& path, std::size_t limit) {
  const Descriptor file(path, Access::read);
  std::string bytes;
  if (const std::int64_t size = platform::size(file.number()); size > 0)
    bytes.reserve(std::min(static_cast<std::size_t>(size), limit));
  std::array<char, 16384> block{};
  while (const std::ptrdiff_t count = platform::read(file.number(), block)) {
    if (count < 0) throw_failure(platform::last_error(), "read", path);
    bytes.append(block.data(), static_cast<std::size_t>(count));
    if (bytes.size() > limit)
      throw std::runtime_error(concat("'", path.string(), "' is larger than the limit of ", limit, " bytes"));
  }
  return bytes;
}

}  // namespace ldgbm::support

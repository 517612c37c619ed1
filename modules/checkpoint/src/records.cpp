#include "ldgbm/checkpoint/records.hpp"

#include <boost/crc.hpp>
#include <optional>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/errors.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::checkpoint {
namespace {

// The high byte and the line ending reveal a transfer in text mode.
constexpr std::string_view magic = "\x89LDGBM\r\n";

std::string encode(std::uint64_t number) {
  Archive archive;
  archive(number);
  return archive.bytes();
}

std::uint64_t decode(std::string_view bytes) {
  std::uint64_t number = 0;
  Archive{bytes}(number);
  return number;
}

std::uint64_t checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

std::optional<std::string_view> take_record(std::string_view& rest) {
  if (rest.size() < 2 * word_size) return std::nullopt;
  const std::uint64_t length = decode(rest);
  if (length > rest.size() - 2 * word_size) return std::nullopt;
  const std::string_view covered = rest.substr(0, word_size + length);
  if (decode(rest.substr(covered.size())) != checksum(covered)) return std::nullopt;
  rest.remove_prefix(covered.size() + word_size);
  return covered.substr(word_size);
}

}  // namespace

std::string header(std::uint64_t version) { return std::string(magic) + encode(version); }

bool starts_as_checkpoint(std::string_view bytes) { return bytes.starts_with(magic); }

std::string record(std::string_view payload) {
  std::string bytes = encode(payload.size());
  bytes.reserve(payload.size() + 2 * word_size);
  bytes += payload;
  bytes += encode(checksum(bytes));
  return bytes;
}

void write_record(const std::function<void(Archive&)>& write_payload, const Sink& sink) {
  boost::crc_32_type crc;
  const Sink summing = [&](std::string_view bytes) {
    crc.process_bytes(bytes.data(), bytes.size());
    sink(bytes);
  };
  Archive archive(&summing);
  archive.nest(write_payload);
  archive.flush();
  sink(encode(crc.checksum()));
}

Records split_records(std::string_view file) {
  if (file.empty()) throw CheckpointError("it is empty");
  if (!magic.starts_with(file.substr(0, magic.size())))
    throw CheckpointError("it is not an ldgbm checkpoint");
  if (file.size() < magic.size() + word_size) throw CheckpointError("it is cut short in its header");
  const std::uint64_t version = decode(file.substr(magic.size()));
  if (version == 0) throw CheckpointError("its header is damaged");
  if (version > format_version)
    throw CheckpointError(support::concat("its format, version ", version, ", is newer than version ",
                                          format_version, " that this release reads"));
  file.remove_prefix(magic.size() + word_size);

  Records records{version};
  while (const auto payload = take_record(file)) records.payloads.push_back(*payload);
  if (records.payloads.empty()) throw CheckpointError("its snapshot is cut short or damaged");
  records.snapshot_bytes = magic.size() + 3 * word_size + records.payloads.front().size();
  records.unreadable_bytes = file.size();
  return records;
}

}  // namespace ldgbm::checkpoint

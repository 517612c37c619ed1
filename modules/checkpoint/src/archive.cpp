#include "ldgbm/checkpoint/archive.hpp"

#include <array>
#include <boost/endian/conversion.hpp>
#include <cstring>

#include "ldgbm/errors.hpp"

namespace ldgbm::checkpoint {

void Archive::require(bool condition, std::string_view complaint) {
  if (!condition) throw CheckpointError("its contents are inconsistent: " + std::string(complaint));
}

void Archive::word(std::uint64_t& bits) {
  if (reading_) {
    require(input_.size() >= sizeof bits, "a record ends early");
    std::memcpy(&bits, input_.data(), sizeof bits);
    boost::endian::little_to_native_inplace(bits);
    input_.remove_prefix(sizeof bits);
  } else {
    const auto bytes = std::bit_cast<std::array<char, sizeof bits>>(boost::endian::native_to_little(bits));
    output_.append(bytes.data(), bytes.size());
  }
}

void Archive::field(double& number) {
  auto bits = std::bit_cast<std::uint64_t>(number);
  word(bits);
  number = std::bit_cast<double>(bits);
}

void Archive::field(std::span<double> numbers) {
  for (double& number : numbers) field(number);
}

void Archive::bounded(std::size_t& number, std::size_t most) {
  field(number);
  require(number <= most, "a count or an index is out of range");
}

std::size_t Archive::length(std::size_t present, std::size_t most) {
  bounded(present, most);
  require(!reading_ || present <= input_.size() / sizeof(std::uint64_t), "a list is longer than its record");
  return present;
}

}  // namespace ldgbm::checkpoint

#include "ldgbm/checkpoint/archive.hpp"

#include <array>
#include <boost/endian/conversion.hpp>
#include <cstring>

#include "ldgbm/errors.hpp"

namespace ldgbm::checkpoint {
namespace {

constexpr std::size_t buffered_bytes = std::size_t{256} << 10U;

}  // namespace

void Archive::put(std::string_view bytes) {
  if (measured_) {
    *measured_ += bytes.size();
  } else if (sink_ == nullptr || output_.size() + bytes.size() <= buffered_bytes) {
    output_ += bytes;
  } else {
    flush();
    (*sink_)(bytes);
  }
}

void Archive::flush() {
  (*sink_)(output_);
  output_.clear();
}

void Archive::nest(const std::function<void(Archive&)>& contents) {
  Archive gauge;
  gauge.measured_ = 0;
  contents(gauge);
  field(*gauge.measured_);
  if (measured_) {
    *measured_ += *gauge.measured_;
  } else {
    contents(*this);
  }
}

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
    put({bytes.data(), bytes.size()});
  }
}

void Archive::field(double& number) {
  auto bits = std::bit_cast<std::uint64_t>(number);
  word(bits);
  number = std::bit_cast<double>(bits);
}

void Archive::write(std::span<const double> numbers) {
  if constexpr (std::endian::native == std::endian::little) {
    put({reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()});
  } else {
    for (double number : numbers) field(number);
  }
}

void Archive::field(std::span<double> numbers) {
  if (!reading_) return write(numbers);
  if constexpr (std::endian::native == std::endian::little) {
    require(input_.size() >= numbers.size_bytes(), "a record ends early");
    input_.remove_prefix(input_.copy(reinterpret_cast<char*>(numbers.data()), numbers.size_bytes()));
  } else {
    for (double& number : numbers) field(number);
  }
}

void Archive::field(std::string& text) {
  std::string_view bytes = text;
  block(bytes);
  if (reading_) text = bytes;
}

void Archive::block(std::string_view& bytes) {
  std::size_t size = bytes.size();
  field(size);
  const std::size_t padding = (word_size - size % word_size) % word_size;
  if (reading_) {
    require(size <= input_.size() && padding <= input_.size() - size, "a block is longer than its record");
    bytes = input_.substr(0, size);
    input_.remove_prefix(size + padding);
  } else {
    put(bytes);
    put(std::string(padding, '\0'));
  }
}

void Archive::bounded(std::size_t& number, std::size_t most) {
  field(number);
  require(number <= most, "a count or an index is out of range");
}

std::size_t Archive::length(std::size_t present, std::size_t most) {
  bounded(present, most);
  require(!reading_ || present <= input_.size() / word_size, "a list is longer than its record");
  return present;
}

}  // namespace ldgbm::checkpoint

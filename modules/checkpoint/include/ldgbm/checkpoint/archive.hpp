#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ldgbm/support/sink.hpp"

namespace ldgbm::checkpoint {

inline constexpr std::size_t word_size = 8;

using support::Sink;

/// Turns fields into little-endian 8-byte words, or words back into fields. A type lists its fields once,
/// in `void transfer(Archive&)`, which then serves both ways. Malformed input throws CheckpointError.
class Archive {
 public:
  /// An archive that writes.
  Archive() = default;
  /// One that passes its bytes on, and so never holds more than a few of them. It ends with `flush`.
  explicit Archive(const Sink* sink) : sink_(sink) {}
  /// An archive that reads `bytes`, which must outlive it.
  explicit Archive(std::string_view bytes) : input_(bytes), reading_(true) {}

  [[nodiscard]] bool reading() const { return reading_; }
  [[nodiscard]] bool exhausted() const { return input_.empty(); }
  [[nodiscard]] const std::string& bytes() const { return output_; }

  /// What is left to read.
  [[nodiscard]] std::string_view rest() const { return input_; }
  void skip_rest() { input_ = {}; }

  /// Transfers each field in turn. An array of doubles keeps its size: none is stored.
  template <class... Fields>
  void operator()(Fields&&... fields) {
    (field(fields), ...);
  }

  /// Transfers a number that indexes or counts something, and so must not exceed `most`.
  void bounded(std::size_t& number, std::size_t most);

  /// Transfers the length of a list. A length read is at most `most`, and the input holds that many words.
  [[nodiscard]] std::size_t length(std::size_t present, std::size_t most);

  /// Transfers a length, of at most `most`, and that many entries.
  template <class List>
  void list(List& entries, std::size_t most = std::numeric_limits<std::size_t>::max()) {
    const std::size_t count = length(entries.size(), most);
    if constexpr (requires { entries.emplace_back(); }) {
      // Entries are made as they are read, so memory follows the input and not the length that it claims.
      if (reading_) entries.clear();
      for (std::size_t i = 0; i < count; ++i) field(reading_ ? entries.emplace_back() : entries[i]);
    } else {
      entries.resize({count});
      field(entries);
    }
  }

  /// Transfers one of the enumerators from 0 to `last`.
  template <class Enumeration>
  void choice(Enumeration& value, Enumeration last) {
    auto index = static_cast<std::size_t>(value);
    bounded(index, static_cast<std::size_t>(last));
    value = static_cast<Enumeration>(index);
  }

  /// Transfers a length and that many bytes, padded to whole words. On reading, `bytes` views the input.
  void block(std::string_view& bytes);

  /// Writes numbers that may not be changed.
  void write(std::span<const double> numbers);

  /// Writes what `contents` does, as a block. That is called twice, since the length comes first.
  void nest(const std::function<void(Archive&)>& contents);

  void flush();

  static void require(bool condition, std::string_view complaint);

 private:
  void put(std::string_view bytes);
  void word(std::uint64_t& bits);
  void field(double& number);
  void field(std::span<double> numbers);
  void field(std::string& text);

  template <std::integral Integer>
  void field(Integer& number) {
    auto bits = static_cast<std::uint64_t>(number);
    word(bits);
    number = static_cast<Integer>(bits);
    require(static_cast<std::uint64_t>(number) == bits, "an integer is out of range");
  }

  template <class Value>
  void field(std::optional<Value>& value) {
    bool present = value.has_value();
    Value content = value.value_or(Value{});
    (*this)(present, content);
    value = present ? std::optional(content) : std::nullopt;
  }

  template <class Compound>
    requires requires(Compound& compound, Archive& archive) { compound.transfer(archive); }
  void field(Compound& compound) {
    compound.transfer(*this);
  }

  std::string output_;
  std::string_view input_;
  bool reading_ = false;
  const Sink* sink_ = nullptr;
  std::optional<std::size_t> measured_;  // if it only counts the bytes
};

}  // namespace ldgbm::checkpoint

#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::solver {

/// Told values, in an order in which they could have been told.
struct Journal {
  struct Entry {
    std::uint64_t id = 0;
    double value = 0;
    std::uint64_t hash = 0;  ///< of the point
  };
  std::vector<Entry> entries;
  /// The numbers told with a value, which are its outputs or its subgradient; by id, where there are any.
  std::map<std::uint64_t, std::vector<double>> extras;

  [[nodiscard]] std::span<const double> extras_of(std::uint64_t id) const {
    const auto found = extras.find(id);
    return found == extras.end() ? std::span<const double>() : found->second;
  }

  static void write_entry(checkpoint::Archive& archive, Entry entry, std::span<const double> its_extras) {
    archive(entry.id, entry.value, entry.hash, its_extras.size());
    archive.write(its_extras);
  }

  /// Of outputs that are too many to keep: their loss and their worst constraint.
  static constexpr std::size_t condensed_length = 2;

  /// Reads an entry, and appends it. `n` is Settings::extras.
  const Entry& read_entry(checkpoint::Archive& archive, std::size_t n, bool may_be_condensed = false) {
    Entry& entry = entries.emplace_back();
    archive(entry.id, entry.value, entry.hash);
    if (const std::size_t length = archive.length(0, n); length > 0) {
      checkpoint::Archive::require(length == n || (may_be_condensed && length == condensed_length),
                                   "the outputs or the subgradient of a value have the wrong length");
      extras[entry.id].resize(length);
      archive(extras[entry.id]);
    }
    return entry;
  }

  /// Reads a list of them.
  void read(checkpoint::Archive& archive, std::size_t n, bool may_be_condensed = false) {
    const std::size_t count = archive.length(0, std::numeric_limits<std::size_t>::max());
    for (std::size_t i = 0; i < count; ++i) read_entry(archive, n, may_be_condensed);
  }
};

}  // namespace ldgbm::solver

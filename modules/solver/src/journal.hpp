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

  /// Writes `entries[index]`, or reads an entry and appends it. `n` is Settings::extras.
  void transfer_entry(checkpoint::Archive& archive, std::size_t index, std::size_t n) {
    Entry& entry = archive.reading() ? entries.emplace_back() : entries[index];
    archive(entry.id, entry.value, entry.hash);
    const std::size_t length = archive.length(extras.contains(entry.id) ? n : 0, n);
    if (length == 0) return;
    checkpoint::Archive::require(length == n,
                                 "the outputs or the subgradient of a value have the wrong length");
    extras[entry.id].resize(n);
    archive(extras[entry.id]);
  }

  void transfer(checkpoint::Archive& archive, std::size_t n) {
    const std::size_t count = archive.length(entries.size(), std::numeric_limits<std::size_t>::max());
    for (std::size_t i = 0; i < count; ++i) transfer_entry(archive, i, n);
  }
};

}  // namespace ldgbm::solver

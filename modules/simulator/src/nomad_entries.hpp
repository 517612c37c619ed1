#pragma once

#include <span>

#include "ldgbm/simulator/nomad.hpp"

/// The syntax of NOMAD's files, without their meaning.
namespace ldgbm::simulator::nomad {

/// One line: a keyword and its words. Brackets are words of their own.
struct Entry {
  std::size_t line = 0;
  std::string keyword;  ///< in capitals
  std::vector<std::string> words;

  [[noreturn]] void refuse(const std::string& complaint) const;

  [[nodiscard]] const std::string& word() const;  ///< the only one
  [[nodiscard]] double number(const std::string& word) const;
  /// Nothing for NOMAD's ways to say "no limit".
  [[nodiscard]] std::optional<std::uint64_t> count(std::uint64_t least) const;
  [[nodiscard]] bool flag() const;
};

[[nodiscard]] std::vector<Entry> entries_of(std::string_view bytes);

[[nodiscard]] std::string capitals(std::string word);

/// The variables from `begin` up to `end`.
struct Stretch {
  std::size_t begin;
  std::size_t end;
};

/// `*`, an index, or two with a dash between them.
[[nodiscard]] Stretch stretch_of(const Entry& entry, const std::string& word, std::size_t n);

/// Calls `assign` for each word that the entry gives to variables. It may list all n, with or without
/// brackets, give one to a stretch, or name a file of them. Returns the words of any further lists in that
/// file.
std::vector<std::string> assign_words(const Entry& entry, std::size_t n, const FileSource& files,
                                      const std::function<void(Stretch, const std::string&)>& assign);

}  // namespace ldgbm::simulator::nomad

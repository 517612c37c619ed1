#pragma once

#include <toml++/toml.h>

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::cli {

[[noreturn]] inline void refuse_at(const toml::source_region& place, const std::string& complaint) {
  throw std::invalid_argument(
      support::concat("line ", std::max<std::size_t>(place.begin.line, 1), ": ", complaint));
}

/// A TOML table with a fixed set of keys. Every complaint names its line.
class Section {
 public:
  Section(const toml::node& node, std::string_view name, std::initializer_list<std::string_view> keys)
      : table_(node.as_table()) {
    if (table_ == nullptr) refuse_at(node.source(), support::concat(name, " must be a table"));
    for (const auto& [key, value] : *table_) {
      if (std::ranges::find(keys, key.str()) != keys.end()) continue;
      std::string known;
      for (const std::string_view allowed : keys)
        known += support::concat(known.empty() ? "" : ", ", allowed);
      refuse_at(key.source(),
                support::concat(parsing::quote(key.str()), " is not a key of ", name, "; those are ", known));
    }
  }

  [[nodiscard]] const toml::node* find(std::string_view key) const { return table_->get(key); }

  /// Complains at the key, or at the table if the key is missing.
  void require(bool holds, std::string_view key, const std::string& rule) const {
    if (!holds) refuse(key, support::concat(key, " must be ", rule));
  }
  [[noreturn]] void refuse(std::string_view key, const std::string& complaint) const {
    refuse_at(find(key) != nullptr ? find(key)->source() : table_->source(), complaint);
  }

  /// Runs `action`, adding the key's line to what it refuses.
  template <class Action>
  [[nodiscard]] auto at(std::string_view key, Action action) const {
    try {
      return action();
    } catch (const std::exception& error) {
      refuse(key, error.what());
    }
  }

  [[nodiscard]] std::optional<std::string> text(std::string_view key) const {
    return exact<std::string>(key, "text in quotes");
  }
  [[nodiscard]] std::optional<bool> flag(std::string_view key) const {
    return exact<bool>(key, "true or false");
  }

  [[nodiscard]] std::optional<double> number(std::string_view key) const {
    if (const auto whole = (*table_)[key].value_exact<std::int64_t>()) return static_cast<double>(*whole);
    const auto value = exact<double>(key, "a number");
    require(!std::isnan(value.value_or(0)), key, "a number");
    return value;
  }

  [[nodiscard]] std::optional<std::uint64_t> count(std::string_view key, std::int64_t least) const {
    if (find(key) == nullptr) return std::nullopt;
    const std::int64_t value = find(key)->is_number() ? find(key)->value_or(least - 1) : least - 1;
    require(value >= least, key, support::concat("a whole number from ", least, " up"));
    return static_cast<std::uint64_t>(value);
  }

  [[nodiscard]] std::optional<std::vector<double>> numbers(std::string_view key) const {
    if (find(key) == nullptr) return std::nullopt;
    const std::string rule = "a list of numbers, such as [1, 2.5]";
    require(find(key)->is_array(), key, rule);
    std::vector<double> entries;
    for (const toml::node& entry : *find(key)->as_array()) {
      require(entry.is_number(), key, rule);
      entries.push_back(entry.is_integer() ? static_cast<double>(entry.as_integer()->get())
                                           : entry.as_floating_point()->get());
    }
    return entries;
  }

  /// The entries of a list of texts, which know their lines.
  [[nodiscard]] std::vector<const toml::value<std::string>*> texts(std::string_view key) const {
    std::vector<const toml::value<std::string>*> entries;
    if (find(key) == nullptr) return entries;
    const std::string rule = R"(a list of texts, such as ["a", "b"])";
    require(find(key)->is_array(), key, rule);
    for (const toml::node& entry : *find(key)->as_array()) {
      require(entry.is_string(), key, rule);
      entries.push_back(entry.as_string());
    }
    return entries;
  }

 private:
  template <class Type>
  [[nodiscard]] std::optional<Type> exact(std::string_view key, const std::string& rule) const {
    std::optional<Type> value = (*table_)[key].template value_exact<Type>();
    require(value || find(key) == nullptr, key, rule);
    return value;
  }

  const toml::table* table_;
};

}  // namespace ldgbm::cli

#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::frontend {

enum class Role { objective, target, at_most, at_least, equal_to };

/// From its word in a list of outputs, such as "at-most".
[[nodiscard]] std::optional<Role> role_from(std::string_view word);
[[nodiscard]] std::string_view word_for(Role role);

/// Equalities need a feasibility above 0. This weight keeps an inequality beside them as good as exact. It is
/// no part of the violation that the user is shown.
inline constexpr double exacting_weight = 0x1p40;

/// What is asked of one of the numbers that an evaluation gives.
struct Use {
  std::size_t number = 0;
  Role role = Role::objective;
  double limit = 0;  ///< or the target
  double weight = 1;

  [[nodiscard]] bool constrains() const { return role >= Role::at_most; }
  [[nodiscard]] double to_solver(double value) const { return factor() * (value - limit); }
  [[nodiscard]] double from_solver(double output) const { return output / factor() + limit; }

 private:
  [[nodiscard]] double factor() const { return role == Role::at_least ? -weight : weight; }
};

/// A list of uses. Those of a column differ only in their limits, and take no more room than these.
class Uses {
 public:
  void push_back(const Use& use);
  [[nodiscard]] std::size_t size() const { return limits_.size(); }
  [[nodiscard]] std::size_t count(Role role) const;

  /// Into the solver's order: terms, inequalities, equalities.
  void sort();

  struct Iterator {
    const Uses* uses;
    std::size_t series;
    std::size_t k;

    Use operator*() const;
    void operator++();
    bool operator==(const Iterator&) const = default;
  };
  [[nodiscard]] Iterator begin() const { return {this, 0, 0}; }
  [[nodiscard]] Iterator end() const { return {this, series_.size(), 0}; }

  void transfer(checkpoint::Archive& archive);

 private:
  /// Uses of consecutive numbers.
  struct Series {
    Use first;
    std::size_t offset = 0;  ///< of its limits
    std::size_t count = 0;

    void transfer(checkpoint::Archive& archive) {
      archive.choice(first.role, Role::equal_to);
      archive(first.number, first.weight, offset, count);
    }
  };

  std::vector<Series> series_;
  std::vector<double> limits_;
};

}  // namespace ldgbm::frontend

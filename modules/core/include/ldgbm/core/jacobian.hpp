#pragma once

#include "ldgbm/core/problem.hpp"
#include "ldgbm/linalg/curvature.hpp"

namespace ldgbm::methods {

/// The gradients of all outputs at one point, one in each row, at the places of a pattern.
class Jacobian {
 public:
  Jacobian() = default;
  Jacobian(std::size_t outputs, std::size_t n, Pattern pattern = {});

  [[nodiscard]] std::size_t outputs() const { return outputs_; }
  [[nodiscard]] std::size_t variables() const { return rows_.columns(); }
  [[nodiscard]] const Pattern& pattern() const { return pattern_; }

  /// The entries of a row, which are all n if the pattern is dense.
  [[nodiscard]] View operator[](std::size_t i) const {
    return pattern_.sparse() ? View(entries_).subspan(pattern_.start_of(i), pattern_.size_of(i, 0))
                             : rows_[i];
  }
  [[nodiscard]] std::span<double> operator[](std::size_t i) {
    return pattern_.sparse() ? std::span(entries_).subspan(pattern_.start_of(i), pattern_.size_of(i, 0))
                             : rows_[i];
  }
  /// The same with their columns.
  [[nodiscard]] linalg::Row row(std::size_t i) const { return pattern_.row(i, (*this)[i]); }

  /// Calls visit(i, j, derivative) for each entry, row by row.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t i = 0; i < outputs_; ++i) {
      const linalg::Row entries = row(i);
      for (std::size_t k = 0; k < entries.size(); ++k) visit(i, entries.column(k), entries.values[k]);
    }
  }

  /// The same derivatives, at the places of a pattern that has at least its own.
  [[nodiscard]] Jacobian with_pattern(const Pattern& pattern) const;

  /// y + J step
  [[nodiscard]] Vector predict(View y, View step) const;

  /// y(to) - y(from) - J (to - from)
  [[nodiscard]] Vector linearisation_error(const Sample& from, const Sample& to) const {
    return linalg::along(to.y, -1, predict(from.y, linalg::along(to.x, -1, from.x)));
  }

  /// J' multipliers: the gradient of that mixture of the outputs.
  [[nodiscard]] Vector gradient(View multipliers) const;

  /// The length of each output's gradient, with these scales for the variables.
  [[nodiscard]] Vector norms(View scales) const;

  /// 2 J'J over the first `terms` outputs: the curvature of the sum of their squares, if they were linear.
  [[nodiscard]] linalg::Curvature gauss_newton(std::size_t terms) const;

  void transfer(checkpoint::Archive& archive) {
    for (std::size_t i = 0; i < outputs_; ++i) archive((*this)[i]);
  }

 private:
  std::size_t outputs_ = 0;
  Pattern pattern_;
  linalg::Table rows_;           // if that is dense
  std::vector<double> entries_;  // if it is sparse
};

}  // namespace ldgbm::methods

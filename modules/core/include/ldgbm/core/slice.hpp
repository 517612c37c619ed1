#pragma once

#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::methods {

/// Some of the variables of a problem, as a problem of their own in which the others are held.
class Slice {
 public:
  enum class Of { reals, discrete, all };

  /// Among n variables. Without `axes`, all are real.
  Slice(Of kind, const std::vector<Axis>& axes, std::size_t n);
  /// Those that the box leaves room to move.
  explicit Slice(const Box& box);

  [[nodiscard]] std::size_t size() const { return indices_.size(); }
  [[nodiscard]] const std::vector<std::size_t>& indices() const { return indices_; }

  void gather(View whole, std::span<double> part) const {
    for (std::size_t k = 0; k < part.size(); ++k) part[k] = whole[indices_[k]];
  }
  /// An empty vector stays empty.
  [[nodiscard]] Vector of(const Vector& whole) const;
  [[nodiscard]] Box of(const Box& whole) const { return {of(whole.lower), of(whole.upper)}; }
  [[nodiscard]] Start of(const Start& whole) const { return {of(whole.x), whole.y, whole.value, whole.seed}; }

  [[nodiscard]] Problem of(const Problem& whole) const;

  /// `whole` with the entries of the slice replaced.
  [[nodiscard]] Vector within(Vector whole, View part) const;

  /// Runs `inner`, whose points are in the slice, with the other variables as in `held`.
  [[nodiscard]] Generator<> carry(Generator<> inner, Vector held) const;

  template <class Result>
  [[nodiscard]] Generator<Result> carry(Generator<Result> inner, Vector held) const {
    Result result;
    co_await carry(coroutine::keep(std::move(inner), result), std::move(held));
    co_return result;
  }

 private:
  std::vector<std::size_t> indices_;
};

}  // namespace ldgbm::methods

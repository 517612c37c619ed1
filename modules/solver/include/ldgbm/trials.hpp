#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <span>

#include "ldgbm/vector.hpp"

namespace ldgbm {

class Solver;

/// A point that the method's coroutine has yielded, and the way to resume that.
class Trial {
 public:
  std::uint64_t id = 0;
  std::span<const double> x;  ///< valid until the range gives its next trial

  /// As Solver::tell, for this point.
  void tell(double value) const;
  void tell(std::span<const double> outputs) const;
  template <std::same_as<double> Number>
  void tell(std::initializer_list<Number> outputs) const {
    tell(std::span(outputs.begin(), outputs.size()));
  }
  void tell(double value, std::span<const double> subgradient) const;

 private:
  friend class Trials;
  Solver* solver_ = nullptr;
};

/// The points of a run, as an input range that ends when the run does. See Solver::trials.
class Trials {
 public:
  class iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Trial;
    using difference_type = std::ptrdiff_t;
    using pointer = Trial*;
    using reference = Trial&;

    iterator() = default;

    reference operator*() const { return *operator->(); }
    pointer operator->() const { return range_->current(); }

    /// Throws std::invalid_argument if the trial has not been told, unless the run has ended.
    iterator& operator++() {
      range_->pass();
      return *this;
    }
    void operator++(int) { ++*this; }

    bool operator==(const iterator& other) const { return ended() == other.ended(); }

   private:
    friend class Trials;
    explicit iterator(Trials* range) : range_(range) {}
    [[nodiscard]] bool ended() const { return range_ == nullptr || range_->current() == nullptr; }

    Trials* range_ = nullptr;
  };

  [[nodiscard]] iterator begin();
  [[nodiscard]] iterator end() { return {}; }

 private:
  friend class Solver;
  explicit Trials(Solver& solver) { trial_.solver_ = &solver; }

  /// Null at the end. Nothing is asked until this is called, so `take(5)` asks five points.
  Trial* current();
  void pass();

  Trial trial_;  // its id is 0 until it is asked
  Vector x_;
};

}  // namespace ldgbm

#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ldgbm/core/box.hpp"
#include "ldgbm/support/arithmetic.hpp"
#include "settings.hpp"

namespace ldgbm::solver {

/// The map from a method's variables to the user's. A method sees no fixed variable, and each of the others
/// divided by its scale. Scales are powers of two, so the map is exact and a bound is hit exactly.
class Space {
 public:
  /// `settings` must outlive it. With no `scale`, each is 1.
  explicit Space(const Settings& settings, linalg::View scale = {}) : Space(settings, scale, false) {}

  /// The user's own variables, with those that are fixed.
  [[nodiscard]] static Space whole(const Settings& settings) { return {settings, {}, true}; }

  /// The number of variables that a method sees.
  [[nodiscard]] std::size_t size() const { return free_.size(); }

  /// A user's point whose fixed variables have their values.
  [[nodiscard]] linalg::View start() const { return start_; }

  [[nodiscard]] Vector to_method(linalg::View x) const;
  [[nodiscard]] methods::Box to_method(const methods::Box& box) const {
    return {to_method(box.lower), to_method(box.upper)};
  }
  void gradient_to_method(linalg::View gradient, std::span<double> scaled) const;

  /// Writes the method's variables [begin, end) of `y` into the user's point `x`, never outside the bounds.
  void write(const double* y, std::size_t begin, std::size_t end, double* x) const;

  /// The same for one, if that is exact, and so the same in the host's arithmetic. Else it returns false.
  [[nodiscard]] bool write_quickly(const double* y, std::size_t j, double* x) const {
    if (identity_) {
      x[j] = y[j];
      return true;
    }
    if (!moderate_ || !support::is_moderate(y[j])) return false;
    map_one(y, j, x);
    return true;
  }

 private:
  Space(const Settings& settings, linalg::View scale, bool with_fixed);
  void map_one(const double* y, std::size_t j, double* x) const {
    x[free_[j].index] = std::clamp(free_[j].scale * y[j], free_[j].lower, free_[j].upper);
  }
  [[gnu::noinline]] void write_guarded(const double* y, std::size_t begin, std::size_t end, double* x) const;

  struct Variable {
    std::size_t index;
    double scale;
    double lower;
    double upper;
  };

  linalg::View start_;
  std::vector<Variable> free_;
  bool identity_ = true;
  bool moderate_ = true;  // every scale is, and no bound is subnormal
};

}  // namespace ldgbm::solver

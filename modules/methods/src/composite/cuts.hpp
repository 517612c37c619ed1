#pragma once

#include "jacobian.hpp"

namespace ldgbm::methods::composite {

/// A plane that an output with kinks follows somewhere near the point. It passes `error` below the output
/// there, or above where the output is wanted larger.
struct Facet {
  const double* slopes;
  double error;
};

/// For each output its facets; none if it is smooth.
using Facets = std::vector<std::vector<Facet>>;

/// A bundle for each output: its slopes from earlier Jacobians. The kinks of one output are then not blurred
/// by the curvature of another, and the cuts of a piecewise linear one never go out of date.
class Cuts {
 public:
  Cuts(std::size_t outputs, std::size_t n)
      : n_(n), bundles_(outputs), foot_{linalg::zeros(n), linalg::zeros(outputs)} {}

  /// What a Jacobian misses at a point beside its foot, `spacing` sizes off in every variable.
  struct Witness {
    Vector misses;
    double spacing = 0;
  };

  /// Adds a Jacobian that was taken at `foot`, and judges which outputs have kinks. The point is `at`.
  void add(const Reading& foot, const Jacobian& jacobian, const Witness& witness, const Reading& at,
           View sizes);

  /// Whether too few have been added to tell smooth outputs from others. Until then a witness must lie far
  /// enough off to show a bend.
  [[nodiscard]] bool on_trial() const;

  /// The point has moved.
  void move(const Reading& to, View sizes);

  /// They last until the next `add`.
  [[nodiscard]] Facets facets(View y) const;

  /// Those of every output, lowered by their doubts over this many sizes. They lie below a convex output.
  /// Where it bends, a far cut may pass near the point by chance, and is lowered further.
  [[nodiscard]] Facets safe_facets(View y, double distance) const;

  /// Whether every output, times its multiplier, has always been seen to lie above its cuts.
  [[nodiscard]] bool convex(View multipliers) const;

  /// The multipliers, with 0 for each output that has kinks.
  [[nodiscard]] Vector of_smooth(Vector multipliers) const;

  void transfer(checkpoint::Archive& archive);

 private:
  struct Cut {
    Vector slopes;
    Vector foot;
    double value = 0;  ///< there
    double doubt = 0;  ///< how far out the slopes may be, over a size

    double level = 0;     ///< at the point
    double distance = 0;  ///< from the foot to the point, in sizes
  };
  struct Bundle {
    std::vector<Cut> cuts;  ///< the newest last
    bool kinked = false;
    double concavity = 0;  ///< how far above the output a cut may lie, over its distance squared

    double bend = 0;  ///< its curvature between kinks, of either sign, that two witnesses in a row have shown
    double last_bend = 0;
    bool seen_above = false;  ///< whether a cut has clearly passed above the output at another's foot
    bool seen_below = false;

    [[nodiscard]] double error(const Cut& cut, double output) const;
    void compare(const Cut& cut, const Cut& other, View sizes);
  };

  [[nodiscard]] std::size_t capacity() const;

  std::size_t n_;
  std::vector<Bundle> bundles_;
  Reading foot_;  // of the newest cuts
  std::uint64_t added_ = 0;
};

}  // namespace ldgbm::methods::composite

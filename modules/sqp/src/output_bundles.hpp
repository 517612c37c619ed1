#pragma once

#include "ldgbm/sqp/subproblem.hpp"

namespace ldgbm::methods::sqp {

/// A bundle for each output: its gradients from earlier Jacobians. The kinks of one output are then not
/// hidden by the curvature of another, and the cuts of a piecewise linear one never go out of date.
class OutputBundles {
 public:
  OutputBundles(std::size_t outputs, std::size_t n, Pattern pattern = {})
      : n_(n),
        pattern_(std::move(pattern)),
        bundles_(outputs),
        site_{linalg::zeros(n), linalg::zeros(outputs)} {}

  /// The linearisation errors of a Jacobian at a point that is `spacing` scales from its site in every
  /// variable.
  struct CheckPoint {
    Vector residuals;
    double spacing = 0;
  };

  /// Adds a Jacobian that was taken at `site`, and decides which outputs have kinks. The iterate is `at`.
  void add(const Sample& site, const Jacobian& jacobian, const CheckPoint& check_point, const Sample& at,
           View scales);

  /// Whether too few have been added to tell smooth outputs from others. Until then a check point must lie
  /// far enough off to show curvature.
  [[nodiscard]] bool on_trial() const;

  /// Nothing but `add` may come next.
  void change_pattern(Pattern pattern);

  /// The point has moved.
  void move(const Sample& to, View scales);

  /// They last until the next `add`.
  [[nodiscard]] Facets facets(View y) const;

  /// Those of every output, lowered by their uncertainties over this many scales. They lie below a convex
  /// output. Where it is curved, a far cut may pass near the iterate by chance, and is lowered further.
  [[nodiscard]] Facets safe_facets(View y, double distance) const;

  /// Whether every output, times its multiplier, has always been seen to lie above its cuts.
  [[nodiscard]] bool convex(View multipliers) const;

  /// The multipliers, with 0 for each output that has kinks.
  [[nodiscard]] Vector of_smooth(Vector multipliers) const;

  void transfer(checkpoint::Archive& archive);

 private:
  /// In the variables of its output.
  struct StoredCut {
    Vector gradient;
    Vector site;
    double value = 0;        ///< there
    double uncertainty = 0;  ///< the error of the gradient, over a scale

    double level = 0;     ///< at the point
    double distance = 0;  ///< from the site to the iterate, in scales
  };
  struct OutputBundle {
    std::vector<StoredCut> cuts{};  ///< the newest last
    bool kinked = false;
    double concavity = 0;  ///< how far above the output a cut may lie, over its distance squared

    double bend =
        0;  ///< its curvature between kinks, of either sign, that two check points in a row have shown
    double last_bend = 0;
    bool seen_above = false;  ///< whether a cut has clearly passed above the output at another's site
    bool seen_below = false;

    [[nodiscard]] double error(const StoredCut& cut, double output) const;
    void compare(const StoredCut& cut, const StoredCut& other, View scales);
  };

  void find_kinks(const Sample& site, const Jacobian& jacobian, const Sample& at);
  [[nodiscard]] std::size_t capacity(std::size_t i, std::size_t kinked) const;

  std::size_t n_;
  Pattern pattern_;
  std::vector<OutputBundle> bundles_;
  Sample site_;  // of the newest cuts
  std::uint64_t added_ = 0;
};

}  // namespace ldgbm::methods::sqp

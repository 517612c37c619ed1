#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "ldgbm/core/axis.hpp"
#include "ldgbm/core/box.hpp"

namespace ldgbm::methods::strategy {

/// The starts of a run after its first, in the user's variables. Each is within the bounds and on the grid.
class StartPoints {
 public:
  /// `sizes` give the region around x0 for a variable whose bounds mark out none. There is one domain for
  /// each variable, or none.
  StartPoints(const Vector& x0, const Vector& sizes, const Box& box, const std::vector<Domain>& domains,
              std::uint64_t seed);

  /// Point k of a sequence that fills the region evenly: Sobol's, with a random digital shift.
  [[nodiscard]] Vector spread(std::uint64_t k) const;

  /// x after a random step in all variables, as in basin hopping. Each k gives another.
  [[nodiscard]] Vector stepped(const Vector& x, std::uint64_t k) const;

  /// Distinct points that are x with a few variables drawn afresh, of which the best is to be the start. That
  /// mends one part of a model, such as one peak of several.
  [[nodiscard]] std::vector<Vector> redrawn(const Vector& x, std::uint64_t k) const;

 private:
  /// One variable, in a coordinate t over which the starts are uniform.
  class Range {
   public:
    Range(double x0, double size, double lower, double upper, const Domain& domain);

    /// `share` runs through the region from 0 to 1. One without bounds is `stretch` times as wide as usual.
    [[nodiscard]] double at(double share, double stretch) const;
    /// x after a step of this share of the region.
    [[nodiscard]] double moved(double x, double share) const;
    /// As `at`, but it leaves out the part of the region that is close to x.
    [[nodiscard]] double away_from(double x, double share) const;
    [[nodiscard]] bool fixed() const { return lower_ == upper_; }

   private:
    [[nodiscard]] std::pair<double, double> region(double stretch) const;
    [[nodiscard]] double to_t(double x) const;
    [[nodiscard]] double from_t(double t) const;

    double lower_;
    double upper_;
    Axis axis_;
    std::vector<double> listed_;  // then t is the place in this list
    bool by_decades_ = false;     // then t is a logarithm
    double least_ = 0;            // the bounds, in t
    double most_ = 0;
    double centre_ = 0;
    double radius_ = infinity;  // of the region around the centre, if the bounds mark out none
  };

  std::vector<Range> ranges_;
  std::vector<std::size_t> free_;
  std::uint64_t seed_;
};

}  // namespace ldgbm::methods::strategy

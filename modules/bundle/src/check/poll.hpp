#pragma once

#include "axis_poll.hpp"
#include "ldgbm/core/evaluate.hpp"
#include "ldgbm/support/random.hpp"

namespace ldgbm::methods::bundle {

/// How f behaves along each axis from the origin.
struct Poll {
  std::vector<AxisPoll> axes;
  Point lowest;  ///< of all points seen

  [[nodiscard]] Vector lengths() const;
  /// The axes along which f rises most and least for the distance; nothing if it rises along none.
  [[nodiscard]] std::optional<std::size_t> steepest() const;
  [[nodiscard]] std::optional<std::size_t> gentlest() const;
  /// For each axis, whether it is a side of a valley: nearer the steepest slope than the gentlest, in ratio.
  [[nodiscard]] std::vector<bool> sides() const;
};

/// Tries each axis to both sides of the origin, where f is `value`. It owes nothing to the model, so it finds
/// what a valley, a tie, a terrace, a plateau or a bad scale hid from that.
Generator<Poll> poll_axes(std::vector<AxisPoll> axes, double value, const PollSettings& settings,
                          const Box& box, support::Random& random);

}  // namespace ldgbm::methods::bundle

#include "coordinate_schedule.hpp"
#include "ldgbm/bundle/parameters.hpp"

namespace ldgbm::methods::bundle {

CoordinateSchedule::CoordinateSchedule(std::size_t n)
    : n_(static_cast<double>(n)), wait_(tuning::coordinate_schedule.first_wait) {}

void CoordinateSchedule::record_step(double reduction, double evaluations, double span) {
  reduction_ += (reduction - reduction_) / tuning::coordinate_schedule.memory;
  span_ += (span - span_) / tuning::coordinate_schedule.memory;
  since_search_ += evaluations;
}

void CoordinateSchedule::record_search(double reduction, double evaluations, double gradient_cost) {
  const bool won = reduction > rate(gradient_cost) * evaluations;
  if (won) wait_ = tuning::coordinate_schedule.first_wait;
  if (!won && !won_) wait_ *= 2;
  won_ = won;
  since_search_ = 0;
}

bool CoordinateSchedule::due() const {
  return n_ >= tuning::coordinate_schedule.least_variables &&
         since_search_ > n_ * (won_ ? tuning::coordinate_schedule.wait_after_win : wait_);
}

}  // namespace ldgbm::methods::bundle

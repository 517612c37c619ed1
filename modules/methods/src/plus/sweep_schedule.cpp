#include "sweep_schedule.hpp"

namespace ldgbm::methods::plus {
namespace {

// With fewer variables the model learns a separable f as quickly as a sweep would.
constexpr double least_variables = 12;

// Steps over which the recent figures are averaged.
constexpr double memory = 5;

// In gradients. A sweep costs about five, so one that loses wastes a seventh, and each loss doubles the wait.
constexpr double first_wait = 35;
constexpr double wait_after_win = 3;

}  // namespace

SweepSchedule::SweepSchedule(std::size_t n) : n_(static_cast<double>(n)), wait_(first_wait) {}

void SweepSchedule::record_step(double fall, double evaluations, double span) {
  fall_ += (fall - fall_) / memory;
  span_ += (span - span_) / memory;
  since_sweep_ += evaluations;
}

void SweepSchedule::record_sweep(double fall, double evaluations, double gradient_cost) {
  const bool won = fall > rate(gradient_cost) * evaluations;
  if (won) wait_ = first_wait;
  if (!won && !won_) wait_ *= 2;
  won_ = won;
  since_sweep_ = 0;
}

bool SweepSchedule::due() const {
  return n_ >= least_variables && since_sweep_ > n_ * (won_ ? wait_after_win : wait_);
}

}  // namespace ldgbm::methods::plus

#include "ldgbm/core/line.hpp"

#include <cmath>
#include "ldgbm/core/parameters.hpp"

namespace ldgbm::methods {

void Line::add(LineSample sample) {
  std::size_t place = 0;
  for (const LineSample& other : samples_) place += other.t < sample.t ? 1 : 0;
  if (place < samples_.size() && samples_[place].t == sample.t) return;
  samples_.push_back(sample);
  for (std::size_t i = samples_.size() - 1; i > place; --i) std::swap(samples_[i], samples_[i - 1]);
  if (place <= best_) ++best_;
  // Of equal values the nearest to 0 is the best, or a search would follow level ground without end.
  if (std::pair(sample.value, std::abs(sample.t)) < std::pair(best().value, std::abs(best().t)))
    best_ = place;
}

std::size_t Line::failures_ahead() const {
  for (std::size_t i = best_ + 1; i < samples_.size(); ++i)
    if (known(i)) return 0;
  return samples_.size() - best_ - 1;
}

double Line::chord(std::size_t i) const {
  return (samples_[i + 1].value - samples_[i].value) / (samples_[i + 1].t - samples_[i].t);
}

Line::Parabola Line::parabola_around(std::size_t i) const {
  const double curvature = (chord(i) - chord(i - 1)) / (samples_[i + 1].t - samples_[i - 1].t);
  return {chord(i - 1) + curvature * (2 * best().t - samples_[i].t - samples_[i - 1].t), curvature};
}

Line::Parabola Line::parabola_at_best(double first_slope) const {
  const double t = best().t;
  const double behind = best_ > 1 ? t - samples_[best_ - 2].t : t;
  if (known(best_ + 1) && after_best().t - t < tuning::interpolation.far_side * behind) return parabola();
  if (best_ > 1 && known(best_ - 1) && known(best_ - 2)) return parabola_around(best_ - 1);
  const double curvature = (best().value - samples_.front().value - first_slope * t) / (t * t);
  return {first_slope + 2 * curvature * t, curvature};
}

bool Line::smooth() const {
  if (!known(best_ - 1) || !known(best_ + 1) || !(known(best_ - 2) || known(best_ + 2))) return false;
  const Parabola fit = parabola();
  const auto explains = [&](std::size_t i) {
    if (!known(i)) return true;
    const double h = samples_[i].t - best().t;
    const double rise = samples_[i].value - best().value;
    return std::abs(fit.tilt * h + fit.curvature * h * h - rise) <=
           tuning::interpolation.parabola_mismatch * rise;
  };
  return fit.curvature > 0 && explains(best_ - 2) && explains(best_ + 2);
}

// A convex f lies above the chords on either side of an interval, extended into it. Where they meet is the
// lowest it can be, and exactly the minimum if that is a kink between straight pieces.
Line::Guess Line::lowest_between(std::size_t i) const {
  const double width = samples_[i + 1].t - samples_[i].t;
  const double down = known(i - 1) ? chord(i - 1) : infinity;
  const double up = known(i + 2) ? chord(i + 1) : -infinity;
  if (down <= chord(i) && chord(i) <= up && down < up) {
    const double share = (up - chord(i)) / (up - down);
    return {samples_[i].t + std::clamp(share, tuning::interpolation.crossing_margin,
                                       1 - tuning::interpolation.crossing_margin) *
                                width,
            best().value - (samples_[i].value + down * share * width)};
  }
  // With only the chord next to the best to go by, suppose a kink as steep on its other side.
  const double steep = i == best_ ? -down : up;
  const double share =
      steep > 0 ? std::max(0.5 * (1 - std::abs(chord(i)) / steep), tuning::interpolation.one_sided_margin)
                : 0;
  return {i == best_ ? best().t + share * width : best().t - share * width, share * width * steep};
}

Line::Guess Line::guess() const {
  if (!known(best_ - 1)) return {0.5 * (best().t + samples_[best_ - 1].t), 0};
  const double ahead = samples_[best_ + 1].t - best().t;
  if (!known(best_ + 1)) return {best().t + 0.5 * ahead, -chord(best_ - 1) * ahead};
  const auto [tilt, curvature] = parabola();
  const Guess vertex{best().t - 0.5 * tilt / curvature, 0.25 * tilt * tilt / curvature};
  if (smooth()) return vertex;
  const Guess before = lowest_between(best_ - 1);
  const Guess after = lowest_between(best_);
  Guess guess = before.reduction > after.reduction ? before : after;
  if (samples_.size() == 3 && std::abs(vertex.t - best().t) > tuning::interpolation.vertex_margin * best().t)
    guess.t = vertex.t;
  return guess;
}

}  // namespace ldgbm::methods

#include "valley.hpp"

#include <cmath>

#include "ldgbm/bundle/parameters.hpp"
#include "ldgbm/core/line.hpp"

namespace ldgbm::methods::bundle {
namespace {

/// The lowest point on the line through y across the valley, which is sought near `guess`.
Generator<LineSample> find_floor(Vector y, double guess, double spread, double accuracy, std::size_t across,
                                 const Box& box) {
  const auto at = [&](double t) {
    y(across) = box.nearest(across, guess + t);
    return y;
  };
  const std::vector<Vector> points{at(0), at(-spread), at(spread)};
  const std::vector<double> values = co_await values_at(points);
  Line line(values[0]);
  line.add({-spread, values[1]});
  line.add({spread, values[2]});
  for (int round = 0; round < tuning::valley.max_crossing_values && line.best().value < infinity; ++round) {
    double t = tuning::valley.growth * line.best().t;
    if (line.best().t != line.samples().front().t && line.bracketed()) {
      const Line::Guess lower = line.guess();
      if (!(lower.reduction > accuracy)) break;
      t = lower.t;
    }
    const Vector point = at(t);
    const double value = co_yield point;
    line.add({t, value});
  }
  co_return LineSample{box.nearest(across, guess + line.best().t), line.best().value};
}

/// The steepest way down along the floor, of length 1, from the floor's height one step along each axis.
Generator<Vector> way_down(const Vector& x, double value, std::size_t across, double least, const Box& box) {
  const double accuracy = tuning::valley.floor_share * least;
  const LineSample here = co_await find_floor(x, 0, 1, accuracy, across, box);
  Vector way = linalg::zeros(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (i == across) continue;
    Vector y = x;
    y(i) = box.beside(i, 0, tuning::valley.floor_step);
    const LineSample there = co_await find_floor(y, here.t, 1, accuracy, across, box);
    if (there.value < infinity && y(i) != 0) way(i) = (std::min(value, here.value) - there.value) / y(i);
  }
  co_return linalg::times(linalg::norm(way) > 0 ? 1 / linalg::norm(way) : 0, way);
}

}  // namespace

Generator<Point> follow_valley(std::size_t n, double value, std::size_t across, double least,
                               const Box& box) {
  const Vector x = linalg::zeros(n);
  const Vector ahead = co_await way_down(x, value, across, least, box);
  Point lowest{x, value};
  Line floor(value);      // its height after t steps ahead
  LineSample bend{1, 0};  // how far across the floor lay at the last t
  double t = 1;
  for (int step = 0, refinements = 0; step < tuning::valley.max_steps; ++step) {
    Vector y = box.along(x, t, ahead);
    const double guess = bend.value * (t / bend.t) * (t / bend.t);  // as on a parabola
    const double accuracy = tuning::valley.floor_share * std::max(least, value - lowest.value);
    const LineSample found =
        co_await find_floor(y, guess, std::max(1.0, 0.5 * std::abs(guess)), accuracy, across, box);
    y(across) = found.t;
    bend = {t, found.t};
    floor.add({t, found.value});
    if (found.value < lowest.value) lowest = {y, found.value};

    if (step == 0 && !(found.value < value)) {
      t = -1;
    } else if (floor.best().t == floor.samples().front().t || !floor.bracketed()) {
      if (floor.best().t == 0) break;
      t = tuning::valley.growth * floor.best().t;
    } else {
      const Line::Guess lower = floor.guess();
      if (refinements == tuning::valley.refinements || !(lower.reduction > accuracy) || lower.t == 0) break;
      ++refinements;
      t = lower.t;
    }
  }
  co_return lowest;
}

}  // namespace ldgbm::methods::bundle

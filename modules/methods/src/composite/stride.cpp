#include "stride.hpp"

#include <optional>

#include "sizes.hpp"

namespace ldgbm::methods::composite {
namespace {

using linalg::along;

// A step is corrected while it gains less than this share of what was expected.
constexpr double correct_below = 0.8;
// The correction must promise this share of it; more where the Jacobian is old, and may be at fault itself.
constexpr double least_promise = 0.1;
constexpr double least_promise_when_old = 0.5;
// One that is nearly as long as the step is another step, of which the miss says nothing.
constexpr double longest_correction = 0.8;

// The shares of a poor step that are compared for the next.
constexpr double least_share = 0.1;
constexpr double most_share = 0.5;
constexpr double share_ratio = 0.8;

// Further lengths that are tried at once lie evenly up to these multiples of the step.
constexpr double longest_multiple = 3;

// A search back takes this many values, by golden section.
constexpr std::size_t line_values = 3;
constexpr double golden_share = 0.38;

/// The step itself comes first.
Generator<Stride> try_lengths(const StrideSetting& setting, const Plan& plan) {
  const auto& [planner, merit, from, box, sizes, fresh, count, corrections] = setting;
  std::vector<Vector> points(1, box.along(from.x, 1, plan.step));
  const std::size_t shorter = (2 * count) / 3;
  for (std::size_t k = 1; k < count; ++k) {
    const auto share = [](std::size_t part, std::size_t whole) {
      return static_cast<double>(part) / static_cast<double>(whole);
    };
    const double t = k <= shorter ? share(k, shorter + 1)
                                  : 1 + (longest_multiple - 1) * share(k - shorter, count - 1 - shorter);
    Vector point = box.along(from.x, t, plan.step);
    if (point != from.x && std::ranges::find(points, point) == points.end())
      points.push_back(std::move(point));
  }
  const std::vector<View> outputs = co_await outputs_at(points);
  const auto lowest =
      static_cast<std::size_t>(std::ranges::min_element(outputs, {}, std::cref(merit)) - outputs.begin());
  co_return Stride{
      {points[0], linalg::copy_of(outputs[0])}, {points[lowest], linalg::copy_of(outputs[lowest])}, plan};
}

}  // namespace

Generator<Stride> take_stride(const StrideSetting& setting, const Plan& planned) {
  const Merit& merit = setting.merit;
  const double before = merit(setting.from.y);
  const double expected = before - planned.expected(merit);
  const double length = length_of(planned.step, setting.sizes);
  Stride stride = co_await try_lengths(setting, planned);

  Reading tried = stride.first;
  std::optional<Plan> last_corrected;
  for (int k = 0; k < setting.corrections && !tried.failed(); ++k) {
    const Plan& plan = last_corrected ? *last_corrected : planned;
    const double lowest = std::min(before, merit(stride.best.y));
    if (before - lowest >= correct_below * expected) break;
    const Vector shifted = setting.planner.corrected(setting.from, tried);
    if (shifted == setting.from.y) break;
    Plan corrected = setting.planner.plan(merit, shifted);
    const double promise = lowest - (corrected.expected(merit) - plan.bend);  // the miss holds the bend
    if (!(promise > (setting.fresh ? least_promise : least_promise_when_old) * expected)) break;
    if (length_of(along(corrected.step, -1, plan.step), setting.sizes) > longest_correction * length) break;
    const Vector x = setting.box.along(setting.from.x, 1, corrected.step);
    if (x == tried.x || x == setting.from.x) break;
    Reading next = co_await read(x);
    if (!(merit(next.y) < merit(tried.y))) break;
    tried = std::move(next);
    last_corrected = std::move(corrected);
    if (merit(tried.y) < merit(stride.best.y))
      std::tie(stride.best, stride.plan) = std::tie(tried, *last_corrected);
  }
  stride.gain = before - merit(stride.best.y);
  stride.ratio = stride.gain / expected;
  co_return stride;
}

Generator<Stride> search_back(const StrideSetting& setting, Stride stride) {
  const Reading& from = setting.from;
  const double before = setting.merit(from.y);
  if (stride.gain <= 0) stride.best = from;
  if (setting.line_points > line_values) co_return stride;  // they have been tried at once
  double low = 0;
  double best = stride.gain > 0 ? 1 : 0;
  double high = 1;
  for (std::size_t k = 0; k < line_values; ++k) {
    const double t = best + golden_share * (high - best > best - low ? high - best : low - best);
    const Vector x = setting.box.along(from.x, t, stride.plan.step);
    if (x == stride.best.x) break;
    Reading next = co_await read(x);
    if (setting.merit(next.y) < setting.merit(stride.best.y)) {
      (t > best ? low : high) = best;
      best = t;
      stride.best = std::move(next);
    } else {
      (t > best ? high : low) = t;
    }
  }
  stride.gain = before - setting.merit(stride.best.y);
  co_return stride;
}

double best_share(const StrideSetting& setting, const Reading& first) {
  if (first.failed()) return most_share;
  const Vector& y = setting.from.y;
  const Vector linear =
      setting.planner.jacobian.predict(linalg::zeros(y.size()), along(first.x, -1, setting.from.x));
  const Vector miss = along(first.y, -1, along(y, 1, linear));
  double best = least_share;
  double lowest = setting.merit(y);
  for (double t = most_share; t > least_share; t *= share_ratio) {  // NOLINT(*FloatLoopCounter)
    Vector outputs = along(y, t, linear);
    linalg::add_multiple(t * t, miss, outputs);
    const double value = setting.merit(outputs);
    if (value < lowest) std::tie(best, lowest) = std::tie(t, value);
  }
  return best;
}

}  // namespace ldgbm::methods::composite

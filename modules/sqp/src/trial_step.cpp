#include "trial_step.hpp"

#include <optional>

#include "ldgbm/core/scaled_steps.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

using linalg::along;

constexpr double golden_share = 0.38;

/// The step itself comes first.
Generator<TrialStep> try_lengths(const TrialSetting& setting, const Solution& solution) {
  const auto& [subproblem, merit, from, box, scales, fresh, count, corrections] = setting;
  std::vector<Vector> points(1, box.along(from.x, 1, solution.step));
  const std::size_t shorter = (2 * count) / 3;
  for (std::size_t k = 1; k < count; ++k) {
    const auto share = [](std::size_t part, std::size_t whole) {
      return static_cast<double>(part) / static_cast<double>(whole);
    };
    const double t = k <= shorter ? share(k, shorter + 1)
                                  : 1 + (tuning::trial_step.longest_multiple - 1) *
                                            share(k - shorter, count - 1 - shorter);
    Vector point = box.along(from.x, t, solution.step);
    if (point != from.x && std::ranges::find(points, point) == points.end())
      points.push_back(std::move(point));
  }
  const std::vector<View> outputs = co_await outputs_at(points);
  const auto lowest =
      static_cast<std::size_t>(std::ranges::min_element(outputs, {}, std::cref(merit)) - outputs.begin());
  co_return TrialStep{
      {points[0], linalg::copy_of(outputs[0])}, {points[lowest], linalg::copy_of(outputs[lowest])}, solution};
}

}  // namespace

Generator<TrialStep> try_step(const TrialSetting& setting, const Solution& uncorrected) {
  const Merit& merit = setting.merit;
  const double before = merit(setting.from.y);
  const double predicted = before - uncorrected.model_value(merit);
  const double length = length_of(uncorrected.step, setting.scales);
  TrialStep trial = co_await try_lengths(setting, uncorrected);

  Sample tried = trial.first;
  std::optional<Solution> last_corrected;
  for (int k = 0; k < setting.corrections && !tried.failed(); ++k) {
    const Solution& solution = last_corrected ? *last_corrected : uncorrected;
    const double lowest = std::min(before, merit(trial.best.y));
    if (before - lowest >= tuning::trial_step.correct_below * predicted) break;
    const Vector shifted = setting.subproblem.corrected(setting.from, tried);
    if (shifted == setting.from.y) break;
    Solution corrected = setting.subproblem.solve(merit, shifted);
    const double further = lowest - (corrected.model_value(merit) -
                                     solution.quadratic_term);  // which the linearisation error holds already
    if (!(further >
          (setting.fresh ? tuning::trial_step.least_predicted : tuning::trial_step.least_predicted_when_old) *
              predicted))
      break;
    if (length_of(along(corrected.step, -1, solution.step), setting.scales) >
        tuning::trial_step.longest_correction * length)
      break;
    const Vector x = setting.box.along(setting.from.x, 1, corrected.step);
    if (x == tried.x || x == setting.from.x) break;
    Sample next = co_await sample_at(x);
    if (!(merit(next.y) < merit(tried.y))) break;
    tried = std::move(next);
    last_corrected = std::move(corrected);
    if (merit(tried.y) < merit(trial.best.y))
      std::tie(trial.best, trial.solution) = std::tie(tried, *last_corrected);
  }
  trial.reduction = before - merit(trial.best.y);
  trial.ratio = trial.reduction / predicted;
  co_return trial;
}

Generator<TrialStep> backtrack(const TrialSetting& setting, TrialStep trial) {
  const Sample& from = setting.from;
  const double before = setting.merit(from.y);
  if (trial.reduction <= 0) trial.best = from;
  if (setting.line_points > tuning::trial_step.line_values) co_return trial;  // they have been tried at once
  double low = 0;
  double best = trial.reduction > 0 ? 1 : 0;
  double high = 1;
  for (std::size_t k = 0; k < tuning::trial_step.line_values; ++k) {
    const double t = best + golden_share * (high - best > best - low ? high - best : low - best);
    const Vector x = setting.box.along(from.x, t, trial.solution.step);
    if (x == trial.best.x) break;
    Sample next = co_await sample_at(x);
    if (setting.merit(next.y) < setting.merit(trial.best.y)) {
      (t > best ? low : high) = best;
      best = t;
      trial.best = std::move(next);
    } else {
      (t > best ? high : low) = t;
    }
  }
  trial.reduction = before - setting.merit(trial.best.y);
  co_return trial;
}

double best_share(const TrialSetting& setting, const Sample& first) {
  if (first.failed()) return tuning::trial_step.most_share;
  const Vector& y = setting.from.y;
  const Vector linear =
      setting.subproblem.jacobian.predict(linalg::zeros(y.size()), along(first.x, -1, setting.from.x));
  const Vector residual = along(first.y, -1, along(y, 1, linear));
  double best = tuning::trial_step.least_share;
  double lowest = setting.merit(y);
  double t = tuning::trial_step.most_share;
  while (t > tuning::trial_step.least_share) {
    Vector outputs = along(y, t, linear);
    linalg::add_multiple(t * t, residual, outputs);
    const double value = setting.merit(outputs);
    if (value < lowest) std::tie(best, lowest) = std::tie(t, value);
    t *= tuning::trial_step.share_ratio;
  }
  return best;
}

}  // namespace ldgbm::methods::sqp

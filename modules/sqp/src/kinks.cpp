#include "kinks.hpp"
#include "ldgbm/sqp/parameters.hpp"

namespace ldgbm::methods::sqp {
namespace {

/// Samples at even distances along a line.
using Row = std::span<const Sample>;

/// The size of the difference with these coefficients, over the outputs that have a multiplier.
double difference(Row row, std::initializer_list<double> coefficients, View multipliers) {
  Vector sum = linalg::zeros(multipliers.size());
  for (std::size_t k = 0; const double coefficient : coefficients)
    linalg::add_multiple(coefficient, row[k++].y, sum);
  double size = 0;
  for (std::size_t i = 0; i < sum.size(); ++i) size += std::abs(multipliers[i] * sum(i));
  return size;
}

/// Noise may grow with the outputs.
double noise_of(Row row, View multipliers, const OutputNoise& noise) {
  double sum = 0;
  for (std::size_t i = 0; i < multipliers.size(); ++i) {
    const double size = std::max(std::abs(row.front().y(i)), std::abs(row.back().y(i)));
    sum += std::abs(multipliers[i]) * std::max(noise[i], noise.relative() * size);
  }
  return sum;
}

/// With a sample between each two; empty if one fails.
Generator<std::vector<Sample>> refine(Row row, const Box& box) {
  if (row.empty() || row.front().failed() || row.back().failed()) co_return std::vector<Sample>();
  std::vector<Vector> middles;
  for (std::size_t k = 1; k < row.size(); ++k)
    middles.push_back(box.along(row[k - 1].x, 0.5, linalg::along(row[k].x, -1, row[k - 1].x)));
  const std::vector<View> outputs = co_await outputs_at(middles);
  std::vector<Sample> finer(1, row.front());
  for (std::size_t k = 0; k < middles.size(); ++k) {
    if (outputs[k].empty()) co_return std::vector<Sample>();
    finer.push_back({middles[k], linalg::copy_of(outputs[k])});
    finer.push_back(row[k + 1]);
  }
  co_return finer;
}

}  // namespace

bool starts_on_a_kink(const Rejection& earlier, const Rejection& later, double spacing) {
  return later.length < std::min(tuning::kinks.short_step, tuning::kinks.shorter_share * earlier.length) &&
         later.error > std::max({tuning::kinks.kept_on_a_kink * earlier.error,
                                 tuning::kinks.over_spacing * spacing, tuning::kinks.least_error});
}

Generator<bool> kinked_between(Sample from, Sample to, Focus focus, View multipliers,
                               const OutputNoise& noise, const Box& box) {
  const auto bend = [multipliers](Row three) { return difference(three, {1, -2, 1}, multipliers); };
  std::vector<Sample> row(2);
  std::tie(row.front(), row.back()) = std::pair(std::move(from), std::move(to));
  row = co_await refine(row, box);
  if (row.empty()) co_return false;

  Row three = row;
  std::vector<double> bends(1, bend(three));
  while (bends.size() <= tuning::kinks.halvings &&
         tuning::kinks.kept_if_smooth * bends.back() >
             tuning::kinks.clear_of_noise * noise_of(three, multipliers, noise)) {
    row = co_await refine(three, box);
    if (row.empty()) co_return false;
    three = Row(row).subspan(1, 3);
    if (focus == Focus::anywhere)
      three = std::ranges::max({Row(row).first(3), three, Row(row).last(3)}, {}, bend);
    const bool even =
        difference(row, {1, -4, 6, -4, 1}, multipliers) < tuning::kinks.uneven_if_smooth * bend(three);
    if (even && bend(three) < tuning::kinks.kept_if_smooth * bends.back()) co_return false;
    bends.push_back(bend(three));
  }
  co_return bends.size() > tuning::kinks.least_halvings&& bends.back() >=
      tuning::kinks.kept_by_two* bends[bends.size() - 3];
}

}  // namespace ldgbm::methods::sqp

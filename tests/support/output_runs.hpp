#pragma once

#include <string>

#include "support/functions.hpp"

namespace ldgbm::test {

struct OutputRun {
  std::string name;
  Simulator f;
  Numbers start;
  Options options;
};

/// Runs that between them pass through every phase of the method for outputs, in exact arithmetic.
inline std::vector<OutputRun> output_runs() {
  const auto radius = [](Point x) { return x[0] * x[0] + x[1] * x[1]; };
  const auto five_digits = [](double value) { return std::stod(support::rounded(value, 5)); };
  const Outputs limited{.inequalities = 1};
  return {
      {"design", design, {2, 2, 2}, {.outputs = design_shape}},
      {"bounded",
       design,
       {2, 2, 1},
       {.lower = {0, 0, 0}, .upper = {3, 3, 1.1}, .line_points = 3, .outputs = design_shape}},
      {"squares",
       [](Point x) {
         return Numbers{10 * (x[1] - x[0] * x[0]), 1 - x[0], x[2] * x[3] - 2, x[3] - x[0], x[2]};
       },
       {-1.2, 1, 3, 3},
       {.outputs = {Loss::sum_of_squares, 5}}},
      {"offset",
       [](Point x) {
         return Numbers{x[0] - 1e6 - 3, (x[0] - 1e6) * x[1] - 1, x[1]};
       },
       {1e6, 1},
       {.outputs = {Loss::max_abs, 3}}},
      {"kinked",
       [=](Point x) {
         return Numbers{std::abs(x[0] - x[1] + x[2]) + std::abs(x[2] - 2 * x[1]) - x[0], radius(x) - 2};
       },
       {3, -2, 1},
       {.max_evaluations = 400, .outputs = limited}},
      {"digits",
       [=](Point x) {
         return Numbers{five_digits(x[0] + 2 * x[1]), five_digits(radius(x)) - 2};
       },
       {3, 2},
       {.outputs = limited}},
      {"failing",
       [](Point x) {
         return x[0] + x[1] > 1 ? Numbers{1e10, 1e10} : Numbers{x[0] - 2, x[1] - 1};
       },
       {0.5, 0.5},
       {.max_evaluations = 200, .outputs = {Loss::sum_of_squares, 2}}},
      {"terraces",
       [=](Point x) {
         return Numbers{std::floor(20 * (x[0] + 2 * x[1])), radius(x) > 2 ? 1.0 : 0.0};
       },
       {0.1, 0.2},
       {.max_evaluations = 200, .lower = {-2, -2}, .upper = {2, 2}, .outputs = limited}},
      {"plateau",
       [](Point x) {
         return Numbers{x[0] + 30 * x[1] + x[2] / 30 + 9 * x[3], 1 - x[0] * x[1] * x[2] * x[3]};
       },
       {2, 2, 2, 2},
       {.lower = {0, 0, 0, 0}, .outputs = limited}},
      {"clipped", clipped, {-3, 0}, {.outputs = {Loss::sum_of_abs, 2}}},
      {"infeasible",
       [=](Point x) {
         return Numbers{x[0], radius(x) + 1};
       },
       {3, 2},
       {.outputs = limited}},
      {"sparse",
       [](Point x) {
         Numbers y;
         double total = 0;
         for (std::size_t j = 0; j + 1 < x.size(); ++j) {
           y.push_back(std::max(0.0, x[j] * x[j] + x[j + 1] * x[j + 1] - 1) - x[j] - x[j + 1]);
           total += x[j];
         }
         y[3] += std::max(0.0, x[20] - 0.3);
         y.push_back(total - 18);
         return y;
       },
       Numbers(32, -0.4),
       {.max_evaluations = 220, .outputs = {Loss::sum, 31, 1}}},
      {"yes-or-no",
       [=](Point x) {
         return Numbers{x[0] + x[1], radius(x) > 2 ? 1.0 : 0.0};
       },
       {0.1, 0.2},
       {.max_evaluations = 200, .outputs = limited}},
  };
}

/// Runs that between them pass through every phase of the grid search, in exact arithmetic.
inline std::vector<OutputRun> discrete_runs() {
  const Domain whole = Domain::integer();
  const Domain listed = Domain::one_of({0.3, 0.47, 0.68, 1, 1.5, 2, 3.3});
  const auto valley = [](Point x) {
    return Numbers{3 * std::abs(x[0] - x[1] + 0.2) + std::abs(x[0] + x[1] + x[2] - 9) + std::abs(x[2] - 0.4)};
  };
  return {
      {"mixed-design",
       design,
       {2, 2, 2},
       {.outputs = design_shape, .domains = {Domain::multiples_of(0.1), Domain::real(), Domain::real()}}},
      {"all-listed",
       [](Point x) {
         return Numbers{x[0] + 2 * x[1] + 3 * x[2], 1 / x[0] + 1 / x[1] + 1 / x[2] - 3.1};
       },
       {2, 2, 2},
       {.line_points = 2, .outputs = {.inequalities = 1}, .domains = {listed, listed, listed}}},
      {"mixed-valley", valley, {-3, -3, 2}, {.domains = {whole, Domain::real(), listed}}},
      {"failing-integers",
       [=](Point x) { return x[0] + x[1] > 7 ? Numbers{1e10} : valley(x); },
       {-3, -3, 2},
       {.scale = {4, 4, 1}, .domains = {whole, whole, whole}}},
  };
}

/// Runs with several starts of each kind, in exact arithmetic.
inline std::vector<OutputRun> runs_with_starts() {
  const auto holed = [](Point x) { return Numbers{x[0] > 1.5 ? not_a_number : wells(x)}; };
  const auto limited = [](Point x) { return Numbers{wells(x), x[0] * x[1] - 0.5}; };
  return {
      {"starts-open", holed, {2, 1}, {.starts = 6}},
      {"starts-limited",
       limited,
       {1, 1},
       {.lower = {-3, -3}, .upper = {3, 3}, .outputs = {.inequalities = 1}, .starts = 7}},
      {"starts-mixed", holed, {1, 1}, {.domains = {Domain::multiples_of(0.5), Domain::real()}, .starts = 4}},
  };
}

/// Those, and runs with one value: of every method, and for the default of every kind.
inline std::vector<OutputRun> runs_of_every_kind() {
  std::vector<OutputRun> runs = output_runs();
  std::ranges::copy(discrete_runs(), std::back_inserter(runs));
  std::ranges::copy(runs_with_starts(), std::back_inserter(runs));
  const auto add = [&](const std::string& name, const Function& f, const Numbers& start, Options options) {
    options.max_evaluations = std::min<std::uint64_t>(options.max_evaluations, 2000);
    runs.push_back({name, [f](Point x) { return Numbers{f(x)}; }, start, options});
  };
  const auto scattered = [](std::size_t n) {
    Numbers start(n);
    for (Random random(n); double& entry : start) entry = random.uniform(-2, 2);
    return start;
  };
  const auto largest = [](Point x) {
    double most = 0;
    for (const double entry : x) most = std::max(most, entry * entry);
    return most;
  };
  const auto holed = [](Point x) { return x[0] + x[1] > 1 ? not_a_number : kinked(x); };
  for (const Method method : all_methods) {
    add(concat(to_string(method), "-kinked"), kinked, scattered(37), {.method = method});
    add(concat(to_string(method), "-sparse"), largest, scattered(37), {.method = method});
    add(concat(to_string(method), "-failing"), holed, {0, 0, 0}, {.method = method});
  }
  add("large", kinked, scattered(333), {});
  add("boxed", kinked, {0, 2, 0.5}, {.lower = {-1, 0.9, 0}, .upper = {0.2, 3, 1}, .line_points = 3});
  add("rounded", [](Point x) { return static_cast<float>(100 + kinked(x)); }, scattered(5), {});
  add("valley", [](Point x) { return 1e5 * std::abs(x[0] - x[1]) + std::abs(x[0] + x[1] - 2e6); },
      {1e6 + 5, 1e6}, {});
  add("clipped loss", clipped_loss, {-3, 0}, {});
  add("subnormal", [](Point x) { return std::abs(x[0] - 3e-310) + std::abs(x[1] + 1e-309); },
      {1e-305, -2e-305}, {.max_evaluations = 200, .target_value = 0, .scale = {1e-305, 1e-305}});
  add("huge", [](Point x) { return 1e300 * l1(x); }, {3, -4}, {.max_evaluations = 200});
  return runs;
}

}  // namespace ldgbm::test

// Variables that a model clips, or that saturate, and so lose their effect.
#include "ldgbm/core/loss.hpp"

#include "methods/told_outputs.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(plateau_suite)

/// A linear fit with similar columns, in which most parameters first pass through something that levels off.
/// Its least loss is 0.
struct LevellingFit {
  static constexpr std::array<double (*)(double), 5> links{
      [](double t) { return std::max(t, 0.0); }, [](double t) { return std::clamp(t, -1.0, 1.0); },
      [](double t) { return std::tanh(t); }, [](double t) { return std::sqrt(std::max(t, 0.0)); },
      [](double t) { return t; }};

  explicit LevellingFit(std::uint64_t seed) {
    Random random(seed);
    const std::size_t n = 2 + seed % 5;
    shape = {std::array{Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs}[seed % 3], 2 * n + 3};
    for (std::size_t j = 0; j < n; ++j) {
      kinds.push_back(random.below(links.size()));
      truth.push_back(links.at(kinds.back())(random.uniform(0.1, 0.8)));
      start.push_back(random.uniform(-2, 4));
    }
    while (rows.size() < shape.terms) {
      const double common = random.uniform(-1, 1);
      for (double& entry : rows.emplace_back(random_numbers(n, random))) entry = common + 0.4 * entry;
    }
  }

  [[nodiscard]] Numbers operator()(Point x) const {
    Numbers y(rows.size());
    for (std::size_t i = 0; i < y.size(); ++i)
      for (std::size_t j = 0; j < x.size(); ++j) y[i] += rows[i][j] * (links.at(kinds[j])(x[j]) - truth[j]);
    return y;
  }

  Outputs shape;
  Numbers start, truth;
  std::vector<std::size_t> kinds;
  std::vector<Numbers> rows;
};

BOOST_AUTO_TEST_CASE(fits_whose_parameters_level_off_are_solved) {
  std::size_t with_outputs = 0;
  std::size_t with_one_value = 0;
  for (std::uint64_t seed = 1; seed <= 100; ++seed) {
    const LevellingFit fit(seed);
    const auto loss = [&](Point x) { return methods::loss_of(fit.shape, fit(x)); };
    with_outputs += converged_to(solve(fit, fit.start, fit.shape), 0, 1e-4) ? 1 : 0;
    with_one_value += converged_to(minimize(loss, fit.start, {.max_evaluations = 10'000}), 0, 1e-4) ? 1 : 0;
  }
  BOOST_TEST(with_outputs == 100U);
  BOOST_TEST(with_one_value >= 98U);
}

BOOST_AUTO_TEST_CASE(a_variable_comes_back_though_it_does_harm_alone) {
  for (const Options& options : {Options(), Options{.lower = {-3, -9}}}) {
    BOOST_TEST(converged_to(solve(clipped, {-3, 0}, {Loss::sum_of_abs, 2}, options), 0));
    BOOST_TEST(converged_to(minimize(clipped_loss, {-3, 0}, options), 0));
  }
  // A clipped share of the supply, which is the cheaper one.
  const auto supply = [](Point x) {
    const double cheap = std::clamp(x[0], 0.0, 1.0);
    return Numbers{cheap + 2 * x[1], 3 - cheap - x[1]};
  };
  BOOST_TEST(converged_to(solve(supply, {-2, 0}, one_limit), 5));
}

BOOST_AUTO_TEST_CASE(a_minimum_that_is_on_the_plateau_stands) {
  const auto hinged = [](Point x) { return Numbers{std::max(x[0], 0.0) + 1, x[1] - x[2], x[2] - 2}; };
  const Outputs shape{Loss::sum_of_abs, 3};
  const Result told = solve(hinged, {3, 0, 0}, shape);
  BOOST_TEST(converged_to(told, 1));
  BOOST_TEST(told.evaluations <= 150U);
  const Result folded = minimize([&](Point x) { return methods::loss_of(shape, hinged(x)); }, {3, 0, 0});
  BOOST_TEST(converged_to(folded, 1));
  BOOST_TEST(folded.evaluations <= 1000U);
}

BOOST_AUTO_TEST_CASE(a_run_from_a_shore_resumes_after_any_evaluation) {
  const Function loss = [](Point x) { return 1 + clipped_loss(x); };
  Solver whole({-3, 0});
  const std::vector<Numbers> points = drive(whole, loss);
  Solver solver({-3, 0});
  bool said = false;
  for (const Numbers& x : points) {
    solver = loaded(saved(solver));
    said = said || mentions(solver.result().message, "has lost its effect");
    BOOST_REQUIRE((drive(solver, loss, 1) == std::vector(1, x)));
  }
  BOOST_TEST(said);
  BOOST_TEST(same(solver.result(), whole.result()));
  BOOST_TEST(converged_to(solver.result(), 1));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

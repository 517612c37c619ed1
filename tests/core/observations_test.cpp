// What the evaluations of a run show: the incumbent, sentinel values and binary constraints.
#include "ldgbm/core/observations.hpp"

#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(observations_suite)

using methods::Observations;

/// One iteration that asks for these points of one variable. Returns the values that a method sees.
Numbers seen_at(Observations& observations, const Simulator& f, const Numbers& places,
                Observations::Binary binary = Observations::Binary::as_failure) {
  std::vector<Vector> points;
  for (const double x : places) points.push_back({x});
  Numbers values;
  const auto iteration = [&]() -> coroutine::Generator<bool> {
    co_await observations.screen(coroutine::keep(methods::values_at(points), values), binary);
    co_return true;
  };
  std::list<Numbers> told;
  evaluate_outputs(iteration(), f, told);
  return values;
}

Observations observing(const methods::Problem& problem, const Simulator& f, double x) {
  return {problem, {{x}, linalg::copy_of(f(Numbers{x})), f(Numbers{x}).front()}};
}

const methods::Problem one_value{.user_ones = {1}};
const methods::Problem one_limit{.box = {{0}, {9}}, .shape = {.inequalities = 1}, .user_ones = {1}};

BOOST_AUTO_TEST_CASE(the_incumbent_is_the_lowest_feasible_point_or_else_the_least_infeasible) {
  const Simulator f = [](Point x) { return Numbers{x[0], 4 - x[0]}; };
  Observations observations = observing(one_limit, f, 1);
  seen_at(observations, f, {0, 3, 2});
  BOOST_TEST((observations.incumbent().x()(0) == 3 && !observations.incumbent().feasible()));
  const Observations before = observations;
  seen_at(observations, f, {7, 5, 3.5, 6});
  BOOST_TEST((observations.incumbent().x()(0) == 5 && observations.incumbent().sample().y(1) == -1));
  BOOST_TEST(before.incumbent().x()(0) == 3);

  observations.begin_detour({{8}, {8, -4}, 8});
  seen_at(observations, f, {7});
  BOOST_TEST((observations.local_incumbent().value() == 7 && observations.incumbent().value() == 5));
  observations.end_detour();
  BOOST_TEST(observations.local_incumbent().value() == 5);
}

/// The sentinels counted after iterations in which f has these values.
std::uint64_t sentinels_among(double start, const std::vector<Numbers>& iterations) {
  const Simulator identity = [](Point x) { return Numbers{x[0]}; };
  Observations observations = observing(one_value, identity, start);
  Numbers last;
  for (const Numbers& values : iterations) last = seen_at(observations, identity, values);
  BOOST_TEST((last.back() == infinity) == (observations.sentinels() > 0));
  return observations.sentinels();
}

BOOST_AUTO_TEST_CASE(a_repeated_sentinel_is_told_from_a_plateau_and_from_rounding) {
  BOOST_TEST(sentinels_among(5, {{4, 1e3, 1e3}, {3}, {1e3}, {3.5, 1e3}}) == 4U);
  BOOST_TEST(sentinels_among(5, {{4, 1e3, 1e3}, {600}, {1e3}, {3.5, 1e3}}) == 0U);
  BOOST_TEST(sentinels_among(5, {{5}, {5}, {4.9, 5}, {5}}) == 0U);
  for (const double quantum : {1e-15, 1.0})
    BOOST_TEST(sentinels_among(0, std::vector(9, Numbers{0, quantum})) == 0U);
  BOOST_TEST(sentinels_among(0, {{1e-9, 1e-3}, {1e-3}, {1e-3}}) == 3U);
}

BOOST_AUTO_TEST_CASE(a_value_that_repeats_within_one_iteration_is_no_sentinel) {
  methods::RepeatedSentinel sentinel(1);
  sentinel.begin_iteration();
  for (int batch = 0; batch < 10; ++batch) {
    Numbers values{0.999, 1000};
    sentinel.screen(values);
    BOOST_REQUIRE(values.back() == 1000);
  }
}

BOOST_AUTO_TEST_CASE(a_round_sentinel_is_far_out_on_the_bad_side) {
  methods::RoundSentinels sentinels;
  const Outputs shape{Loss::sum, 1, 1, 1};
  const auto screened = [&](std::size_t i, double value) {
    return sentinels.screen(shape, i, value, i == 0 ? 900 : 0, false);
  };
  for (const auto& [i, value] :
       {std::pair(0U, 1000.0), {0U, -1e6}, {1U, -1e6}, {1U, 100}, {0U, 123456}, {2U, 1000.5}})
    BOOST_TEST(!screened(i, value));
  BOOST_TEST((screened(0, 999999) && screened(1, 1000)));
  BOOST_TEST(sentinels.count() == 0U);
  BOOST_TEST(screened(2, -5e9));
  BOOST_TEST(sentinels.count() == 3U);
}

BOOST_AUTO_TEST_CASE(a_round_value_is_not_counted_if_a_bound_explains_it_or_true_values_reach_it) {
  const Simulator f = [](Point x) {
    return Numbers{std::min(1000 * x[0], 8000.0) + (x[0] == 9 ? 1000 : 0), -x[0]};
  };
  Observations observations = observing(one_limit, f, 0.1234);
  BOOST_TEST(seen_at(observations, f, {9, 9, 9}).front() == infinity);
  BOOST_TEST(observations.sentinels() == 0U);
  seen_at(observations, f, {8.1, 8.2, 8.3});
  BOOST_TEST(observations.sentinels() == 3U);
  BOOST_TEST(seen_at(observations, f, {7.7654, 8.4}).back() == 8000);
  BOOST_TEST(observations.sentinels() == 0U);
}

BOOST_AUTO_TEST_CASE(a_binary_constraint_is_known_by_its_two_values_whatever_they_are) {
  for (const auto& [low, high] : {std::pair(0.0, 1.0), {-1, 1}, {0, 1e-3}, {-7, 1e6}}) {
    const Simulator f = [low = low, high = high](Point x) {
      return Numbers{-x[0], x[0] > 8 ? 2 * high : x[0] > 4 ? high : low};
    };
    Observations observations = observing(one_limit, f, 1);
    BOOST_TEST((seen_at(observations, f, {2, 5, 6}) == Numbers{-2, -5, infinity}));
    BOOST_TEST((seen_at(observations, f, {5}, Observations::Binary::as_told) == Numbers{-5}));
    BOOST_TEST((observations.binary_constraints().threshold(1) == 0.5 * (low + high)));
    BOOST_TEST(observations.sentinels() == 0U);
    if (high > 1) continue;  // a third value that is round would be a sentinel
    BOOST_TEST((seen_at(observations, f, {8.5, 5}) == Numbers{-8.5, -5}));
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

// The parts of ldgbm_plus that ask for no values, each on what it promises.
#include "plus/model.hpp"

#include "plus/locality.hpp"
#include "plus/pace.hpp"
#include "plus/sweep_schedule.hpp"
#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(model_suite)

namespace plus = methods::plus;
using linalg::along;
using linalg::dot;

Vector random_vector(std::size_t n, Random& random) { return linalg::copy_of(random_numbers(n, random)); }

/// A convex f with a minimum of 0 at the origin: the sum of w_j |x_j|.
struct Wedge {
  Vector weights;

  [[nodiscard]] plus::Gradient at(const Vector& y) const {
    Vector slopes = weights;
    for (std::size_t j = 0; j < y.size(); ++j) slopes(j) = std::copysign(weights(j), y(j));
    return {y, dot(slopes, y), slopes, 0};
  }
};

// Long enough for cuts to be merged and dropped, for pairs to leave, and for the units to change.
BOOST_AUTO_TEST_CASE(on_a_convex_f_every_proposal_is_a_lower_bound_and_stays_in_the_box) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const Wedge f{{1, 30, 0.1, 2, 5}};
    const methods::Box box{linalg::filled(5, -1), linalg::filled(5, 1)};
    plus::Model model(5);
    Vector x = random_vector(5, random);
    for (int round = 0; round < 60; ++round) {
      const Vector next = random_vector(5, random);
      const double value = f.at(next).value;
      model.learn(along(next, -1, x), value - f.at(x).value, next, value, f.at(random_vector(5, random)));
      x = next;
      const plus::Proposal proposal = model.propose(x, box, 0);
      BOOST_REQUIRE_LT(linalg::max_abs(along(x, 1, proposal.direction)), 1 + 1e-9);
      BOOST_REQUIRE_GE(proposal.descent, proposal.locality);
      BOOST_REQUIRE_LT(proposal.concavity, 1e-9);
      for (const Vector& z : {linalg::zeros(5), random_vector(5, random)})
        BOOST_REQUIRE_GE(f.at(z).value + 1e-9,
                         value - proposal.locality - proposal.stationarity * linalg::norm(along(z, -1, x)));
    }
  }
}

BOOST_AUTO_TEST_CASE(the_aggregate_meets_the_optimality_conditions_of_the_dense_problem) {
  Random random(1);
  constexpr std::size_t n = 4;
  plus::Memory memory(n);
  for (int round = 0; round < 60; ++round) {
    plus::Pair pair{random_vector(n, random), {}};
    pair.u = along(pair.s, 0.3 * linalg::norm(pair.s), random_vector(n, random));
    memory.advance(along(random_vector(n, random), 0.5, linalg::filled(n, 1)), {},
                   round % 4 > 0 ? &pair : nullptr, {linalg::zeros(n), {}, 0});
    if (round % 7 == 6) memory.rescale(Vector{2, 1, 0.5, 1});
    Numbers cost(memory.bundle().size());
    for (double& entry : cost) entry = random.uniform(0, 0.1);
    const Vector step = memory.metric().bfgs(memory.aggregate(0.7, cost, {}), 0.7);

    // Each cut's slope along D v, plus its cost, is least and equal on those with weight.
    Numbers levels;
    for (std::size_t i = 0; i < cost.size(); ++i)
      levels.push_back(dot(memory.bundle().slopes(i), step) + cost[i]);
    for (std::size_t i = 0; i < cost.size(); ++i)
      if (memory.bundle().cuts()[i].weight > 0)
        BOOST_REQUIRE_SMALL(levels[i] - std::ranges::min(levels), 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(a_wall_turns_the_step_along_it) {
  plus::Model model(2);
  const Vector x{0, 0};
  model.learn(x, 0, x, 0, {x, 0, {-1, -1}, 0});
  model.add_wall(Vector{1, 0}, 0);
  const plus::Proposal proposal = model.propose(x, {}, 0);
  BOOST_TEST(proposal.walled);
  BOOST_TEST(std::abs(proposal.direction(0)) < 1e-12);
  BOOST_TEST(proposal.direction(1) > 0);
}

BOOST_AUTO_TEST_CASE(a_cut_above_f_discredits_others_by_their_distance) {
  std::vector<methods::Cut> cuts{{.error = 0.5, .offset = {2}}, {.offset = {1}}, {.offset = {0.01}}};
  BOOST_TEST(plus::measure_localities(cuts, 0, 1).beta == (Numbers{0.5, 0, 0}));
  cuts.push_back({.error = -0.25, .offset = {0, 1}});
  const plus::Localities concave = plus::measure_localities(cuts, 0, 1);
  BOOST_TEST(concave.concavity == 0.25);
  BOOST_TEST(concave.beta[1] >= 0.25);
  BOOST_TEST(concave.beta[2] == 1e-4 * concave.beta[1], boost::test_tools::tolerance(1e-9));
  BOOST_TEST(plus::measure_localities(cuts, 0.1, 1).concavity == 0);  // noise explains it
}

BOOST_AUTO_TEST_CASE(the_diagonal_evens_out_a_badly_scaled_quadratic) {
  Random random(1);
  const Vector curvatures{1, 1e4, 1, 1e-4};
  plus::Diagonal units(4, {});
  for (int round = 0; round < 200; ++round) {
    Vector s = random_vector(4, random);
    for (std::size_t j = 0; j < 4; ++j) s(j) /= std::sqrt(curvatures(j));
    const Vector u = s * curvatures;
    (void)units.learn(units.over(s), units.times(u));
  }
  const Vector scaled = units.times(units.times(curvatures));
  BOOST_TEST(std::ranges::max(scaled) < 100 * std::ranges::min(scaled));
}

BOOST_AUTO_TEST_CASE(a_stretch_multiplies_the_step_and_the_trust_never_shortens_it) {
  linalg::Metric metric(2, 2);
  plus::Boldness boldness(2);
  boldness.stretch(3, metric);
  BOOST_TEST(boldness.base() * boldness.trust() == 6);
  boldness.learn(1, metric);
  metric.push(Vector{1, 0}, Vector{1, 0});
  for (const double factor : {1e6, 1e-6}) {
    for (int round = 0; round < 50; ++round) boldness.stretch(factor, metric);
    BOOST_TEST((boldness.trust() >= 1 && boldness.trust() <= 1e3));
    BOOST_TEST((boldness.base() >= 1 && boldness.base() <= 1e3));
  }
}

BOOST_AUTO_TEST_CASE(the_pace_plans_past_the_best_step_and_retreats_after_a_null_step) {
  plus::Pace pace;
  BOOST_TEST(pace.stretch(0, 100, false) < 1);
  const double cautious = pace.stretch(0.1, 100, false);
  BOOST_TEST(cautious > 0.1);
  for (int step = 0; step < 50; ++step) pace.record_step(false);
  BOOST_TEST(pace.stretch(0.1, 100, false) > cautious);
  pace.record_step(true);
  BOOST_TEST(pace.stretch(0.1, 100, false) == cautious);
  pace.record_outcome(true);
  BOOST_TEST(pace.nearness() < 1);
  for (int step = 0; step < 3; ++step) pace.record_outcome(false);
  BOOST_TEST(pace.nearness() == 1);
}

BOOST_AUTO_TEST_CASE(sweeps_that_lose_get_rarer_and_one_that_wins_comes_again_soon) {
  plus::SweepSchedule schedule(50);
  const auto wait_then_gain = [&](double fall) {
    int steps = 0;
    for (; !schedule.due(); ++steps) schedule.record_step(1, 50, 1);
    schedule.record_sweep(fall, 250, 50);
    return steps;
  };
  const int first = wait_then_gain(0);
  BOOST_TEST(wait_then_gain(100) > 1.9 * first);
  BOOST_TEST(wait_then_gain(0) < 0.2 * first);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

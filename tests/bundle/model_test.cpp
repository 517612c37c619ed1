// The parts of ldgbm_plus that ask for no values, each on what it promises.
#include "bundle/src/model/model.hpp"

#include "bundle/src/descent/coordinate_schedule.hpp"
#include "bundle/src/descent/step_control.hpp"
#include "bundle/src/model/locality.hpp"
#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(model_suite)

namespace bundle = methods::bundle;
using linalg::along;
using linalg::dot;

Vector random_vector(std::size_t n, Random& random) { return linalg::copy_of(random_numbers(n, random)); }

/// A convex f with a minimum of 0 at the origin: the sum of w_j |x_j|.
struct Wedge {
  Vector weights;

  [[nodiscard]] bundle::Linearisation at(const Vector& y) const {
    Vector gradient = weights;
    for (std::size_t j = 0; j < y.size(); ++j) gradient(j) = std::copysign(weights(j), y(j));
    return {y, dot(gradient, y), gradient, 0};
  }
};

// Long enough for cuts to be merged and dropped, for pairs to leave, and for the units to change.
BOOST_AUTO_TEST_CASE(on_a_convex_f_every_proposal_is_a_lower_bound_and_stays_in_the_box) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const Wedge f{{1, 30, 0.1, 2, 5}};
    const methods::Box box{linalg::filled(5, -1), linalg::filled(5, 1)};
    bundle::Model model(5);
    Vector x = random_vector(5, random);
    for (int round = 0; round < 60; ++round) {
      const Vector next = random_vector(5, random);
      const double value = f.at(next).value;
      model.learn(along(next, -1, x), value - f.at(x).value, next, value, f.at(random_vector(5, random)));
      x = next;
      const bundle::Direction direction = model.find_direction(x, box, 0);
      BOOST_REQUIRE_LT(linalg::max_abs(along(x, 1, direction.d)), 1 + 1e-9);
      BOOST_REQUIRE_GE(direction.predicted, direction.locality);
      BOOST_REQUIRE_LT(direction.concavity, 1e-9);
      for (const Vector& z : {linalg::zeros(5), random_vector(5, random)})
        BOOST_REQUIRE_GE(f.at(z).value + 1e-9,
                         value - direction.locality - direction.stationarity * linalg::norm(along(z, -1, x)));
    }
  }
}

BOOST_AUTO_TEST_CASE(the_aggregate_meets_the_optimality_conditions_of_the_dense_problem) {
  Random random(1);
  constexpr std::size_t n = 4;
  bundle::Memory memory(n);
  for (int round = 0; round < 60; ++round) {
    bundle::Pair pair{random_vector(n, random), {}};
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
      levels.push_back(dot(memory.bundle().gradient(i), step) + cost[i]);
    for (std::size_t i = 0; i < cost.size(); ++i)
      if (memory.bundle().cuts()[i].weight > 0)
        BOOST_REQUIRE_SMALL(levels[i] - std::ranges::min(levels), 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(a_wall_turns_the_step_along_it) {
  bundle::Model model(2);
  const Vector x{0, 0};
  model.learn(x, 0, x, 0, {x, 0, {-1, -1}, 0});
  model.add_hidden_constraint(Vector{1, 0}, 0);
  const bundle::Direction direction = model.find_direction(x, {}, 0);
  BOOST_TEST(direction.obstructed);
  BOOST_TEST(std::abs(direction.d(0)) < 1e-12);
  BOOST_TEST(direction.d(1) > 0);
}

BOOST_AUTO_TEST_CASE(a_cut_above_f_discredits_others_by_their_distance) {
  std::vector<methods::Cut> cuts{{.error = 0.5, .offset = {2}}, {.offset = {1}}, {.offset = {0.01}}};
  BOOST_TEST(bundle::measure_localities(cuts, 0, 1).beta == (Numbers{0.5, 0, 0}));
  cuts.push_back({.error = -0.25, .offset = {0, 1}});
  const bundle::Localities concave = bundle::measure_localities(cuts, 0, 1);
  BOOST_TEST(concave.concavity == 0.25);
  BOOST_TEST(concave.beta[1] >= 0.25);
  BOOST_TEST(concave.beta[2] == 1e-4 * concave.beta[1], boost::test_tools::tolerance(1e-9));
  BOOST_TEST(bundle::measure_localities(cuts, 0.1, 1).concavity == 0);  // noise explains it
}

BOOST_AUTO_TEST_CASE(the_diagonal_evens_out_a_badly_scaled_quadratic) {
  Random random(1);
  const Vector curvatures{1, 1e4, 1, 1e-4};
  bundle::Diagonal scale(4, {});
  for (int round = 0; round < 200; ++round) {
    Vector s = random_vector(4, random);
    for (std::size_t j = 0; j < 4; ++j) s(j) /= std::sqrt(curvatures(j));
    const Vector u = s * curvatures;
    (void)scale.learn(scale.over(s), scale.times(u));
  }
  const Vector scaled = scale.times(scale.times(curvatures));
  BOOST_TEST(std::ranges::max(scaled) < 100 * std::ranges::min(scaled));
}

BOOST_AUTO_TEST_CASE(a_stretch_multiplies_the_step_and_the_trust_never_shortens_it) {
  linalg::Metric metric(2, 2);
  bundle::ProximalParameter proximal(2);
  proximal.stretch(3, metric);
  BOOST_TEST(proximal.base() * proximal.overall() == 6);
  proximal.learn(1, metric);
  metric.push(Vector{1, 0}, Vector{1, 0});
  for (const double factor : {1e6, 1e-6}) {
    for (int round = 0; round < 50; ++round) proximal.stretch(factor, metric);
    BOOST_TEST((proximal.overall() >= 1 && proximal.overall() <= 1e3));
    BOOST_TEST((proximal.base() >= 1 && proximal.base() <= 1e3));
  }
}

BOOST_AUTO_TEST_CASE(the_pace_plans_past_the_best_step_and_retreats_after_a_null_step) {
  bundle::StepControl control;
  BOOST_TEST(control.stretch(0, 100, false) < 1);
  const double cautious = control.stretch(0.1, 100, false);
  BOOST_TEST(cautious > 0.1);
  for (int step = 0; step < 50; ++step) control.record_step(false);
  BOOST_TEST(control.stretch(0.1, 100, false) > cautious);
  control.record_step(true);
  BOOST_TEST(control.stretch(0.1, 100, false) == cautious);
  control.record_null_step(true);
  BOOST_TEST(control.first_trial() < 1);
  for (int step = 0; step < 3; ++step) control.record_null_step(false);
  BOOST_TEST(control.first_trial() == 1);
}

BOOST_AUTO_TEST_CASE(sweeps_that_lose_get_rarer_and_one_that_wins_comes_again_soon) {
  bundle::CoordinateSchedule schedule(50);
  const auto wait_then_gain = [&](double reduction) {
    int steps = 0;
    for (; !schedule.due(); ++steps) schedule.record_step(1, 50, 1);
    schedule.record_search(reduction, 250, 50);
    return steps;
  };
  const int first = wait_then_gain(0);
  BOOST_TEST(wait_then_gain(100) > 1.9 * first);
  BOOST_TEST(wait_then_gain(0) < 0.2 * first);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

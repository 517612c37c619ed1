// The parts of ldgbm_plus that check the end of a descent, each on what it promises.
#include "bundle/src/check/poll.hpp"
#include "bundle/src/check/principal_axes.hpp"
#include "bundle/src/check/sampling.hpp"
#include "bundle/src/check/termination.hpp"
#include "bundle/src/check/valley.hpp"
#include "ldgbm/core/derivatives.hpp"
#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(check_suite)

namespace bundle = methods::bundle;
using linalg::dot;
using Next = bundle::Decision::Next;
const methods::Box unbounded;

Vector draw(std::size_t n, Random& random) { return linalg::copy_of(random_numbers(n, random)); }

BOOST_AUTO_TEST_CASE(principal_axes_are_orthonormal_and_the_last_run_along_the_valley) {
  Random random(1);
  const std::array sides{draw(6, random), draw(6, random)};
  std::vector<bundle::Rise> rises;
  for (int k = 0; k < 8; ++k) {
    const Vector mixture = draw(2, random);
    rises.push_back({1e5 * (mixture(0) * sides[0] + mixture(1) * sides[1]) + draw(6, random), 0});
    rises.back().gradient(5) = 0;
  }
  const bundle::PrincipalAxes found =
      bundle::principal_axes(rises, {false, false, false, false, true, false});
  std::size_t steep = 0;
  for (std::size_t i = 0; i < 6; ++i) {
    for (std::size_t k = 0; k < 6; ++k)
      BOOST_TEST(std::abs(dot(found.axes[i], found.axes[k]) - (i == k ? 1 : 0)) < 1e-14);
    double most = 0;
    for (const bundle::Rise& rise : rises) most = std::max(most, std::abs(dot(rise.gradient, found.axes[i])));
    BOOST_TEST(std::abs(most - found.steepness[i]) < 1e-8);
    steep += most > 100 && i != 4 ? 1 : 0;
  }
  BOOST_TEST(steep == 2U);
  BOOST_TEST((found.axes[4][4] == 1 && found.axes[5][5] == 1));
}

coroutine::Generator<methods::GradientEstimate> carried_staircase(const bundle::Basis& basis,
                                                                  const Vector& from, const Vector& to,
                                                                  const methods::Box& box) {
  methods::GradientEstimate taken;
  const methods::Box inner = basis.inner_box(box);
  const methods::Stencil staircase{methods::Scheme::staircase, from, to, inner};
  co_await basis.carry(coroutine::keep(methods::differentiate(staircase, std::nullopt), taken), box);
  co_return taken;
}

BOOST_AUTO_TEST_CASE(a_gradient_taken_in_a_frame_maps_back_to_the_true_one) {
  Random random(2);
  const Vector gradient = draw(5, random);
  const Vector scale{1, 0.25, 8, 1, 2};
  bundle::Basis basis =
      bundle::Basis(draw(5, random), scale)
          .moved(draw(5, random), bundle::principal_axes({{draw(5, random), 0}}, std::vector(5, false)).axes);
  basis.set_lengths(Vector{1e-3, 1, 0.1, 1, 0.5});
  const Vector from = draw(5, random);
  const Vector to = from + 0.1;
  const auto run =
      evaluate(carried_staircase(basis, from, to, unbounded), [&](Point x) { return dot(gradient, x); });
  BOOST_TEST(linalg::max_abs(Vector(basis.scaled_gradient(run.value().gradient) - gradient * scale)) < 1e-10);
  BOOST_TEST(linalg::max_abs(linalg::along(run.points.back(), -1, basis.point(to, unbounded))) < 1e-14);
  BOOST_TEST(basis.distortion_from(basis) < 1 + 1e-10);
}

BOOST_AUTO_TEST_CASE(far_from_0_the_inner_points_are_exact_and_a_bound_is_hit) {
  Random random(3);
  const methods::Box box{Vector{1e9 - 0.1}, Vector{2e9}};
  const bundle::Basis basis(Vector{1e9 + 0.3}, Vector{0.5});
  const methods::Box inner = basis.inner_box(box);
  for (int k = 0; k < 100; ++k) {
    const Vector y{inner.nearest(0, random.uniform())};
    BOOST_TEST(basis.point(y, box)(0) - basis.origin()(0) == 0.5 * y(0));
  }
  BOOST_TEST(basis.point(Vector{inner.nearest(0, -5)}, box)(0) == box.lower(0));
}

bundle::Poll polled(std::size_t n, const Function& f) {
  Random random(1);
  const bundle::PollSettings settings{.rise = 1e-2, .error = 1e-13, .ftol = 1e-6, .furthest = 2};
  const std::vector axes(n, bundle::AxisPoll(0.05, 0, settings));
  return evaluate(bundle::poll_axes(axes, f(Numbers(n)), settings, unbounded, random), f).value();
}

BOOST_AUTO_TEST_CASE(a_survey_finds_each_axis_a_length_over_which_f_rises_as_planned) {
  const Function f = [](Point y) {
    return 1e7 * std::abs(y[0]) + 1e8 * y[1] * y[1] + y[2] * y[2] + 1e4 * std::max(y[3], -1e-4 * y[3]);
  };
  const bundle::Poll poll = polled(5, f);
  for (std::size_t i = 0; i < 4; ++i) {
    Numbers y(5);
    y[i] = poll.lengths()(i);
    BOOST_TEST((f(y) > 1e-4 && f(y) < 1), i << ": " << f(y));
    BOOST_TEST(poll.axes[i].one_sided() == (i == 3));
  }
  BOOST_TEST((poll.steepest() == 0U && poll.gentlest() == 2U && !poll.axes[4].changed()));
  BOOST_TEST(poll.lowest.value == 0);
}

BOOST_AUTO_TEST_CASE(a_survey_gets_off_a_tie_a_terrace_and_a_level_saddle) {
  for (const Function& f : std::vector<Function>{
           [](Point y) {
             return std::max({std::abs(y[0] - 1), std::abs(y[1] + 1), std::abs(y[2] - 1)});
           },
           [](Point y) { return std::abs(std::round(10 * y[0] + 0.4) - 1) + y[1] * y[1] + y[2] * y[2]; },
           [](Point y) { return std::abs(y[0] * y[1] * y[2] + 1); }})
    BOOST_TEST(polled(3, f).lowest.value < 0.7 * f(Numbers(3)));
}

BOOST_AUTO_TEST_CASE(sampling_spans_the_steep_directions_and_stops) {
  Random random(1);
  const std::array sides{draw(30, random), draw(30, random), draw(30, random)};
  const Function f = [&](Point y) {
    return std::hypot(dot(sides[0], y), dot(sides[1], y), dot(sides[2], y)) + 1e-5 * l1(y);
  };
  const Vector x = linalg::zeros(30);
  const bundle::Basis basis(x, linalg::filled(30, 1));
  const auto run =
      evaluate(bundle::sample_gradients(x, bundle::Precision(30, 1, 0), basis, unbounded, random), f);
  BOOST_TEST(run.value().directions == 3U);
  BOOST_TEST(run.points.size() < 10 * 32U);
}

BOOST_AUTO_TEST_CASE(a_bending_valley_is_followed_far_beyond_a_straight_step) {
  // A circle of radius 1 with the weight 1e6, in a frame of lengths 1e-8 across and 1e-4 along.
  const Function f = [](Point y) {
    const double a = 1 + 1e-8 * y[0];
    return 1e-4 * (y[1] - 2 * y[2]) + 1e6 * std::abs(a * a + 1e-8 * (y[1] * y[1] + y[2] * y[2]) - 1);
  };
  const auto run = evaluate(bundle::follow_valley(3, 0, 0, 1e-6, unbounded), f);
  BOOST_TEST(run.value().value < -1);
  BOOST_TEST(run.value().value == f(run.value().x));
  BOOST_TEST(run.points.size() < 250U);
}

BOOST_AUTO_TEST_CASE(the_greatest_fall_is_that_of_the_best_mixture) {
  const std::vector<bundle::Plane> planes{{{100, 1}, 0, 0}, {{-300, 1}, 0.004, 0}};
  BOOST_TEST(bundle::greatest_reduction(planes, Vector{1, 0.5}, 1e-3) == 0.501,
             boost::test_tools::tolerance(1e-6));
  BOOST_TEST(bundle::greatest_reduction(planes, Vector{1, 0}, 1e-3) == 0.001,
             boost::test_tools::tolerance(1e-3));
  BOOST_TEST(bundle::greatest_reduction({{{0, 0}, 0, 1e-3}}, Vector{1, 50}, 1e-3) ==
             0.05);  // slopes that were not resolved
}

BOOST_AUTO_TEST_CASE(ftol_is_relative_except_at_0_and_never_loose_there) {
  const methods::Problem problem{.user_ones = {1}};
  const bundle::Basis basis(Vector{0}, Vector{1});
  const bundle::Descent descent(problem, basis, {Vector{0}});
  const auto ftol = [&](double value, double slope, double measured = infinity) {
    return descent.adapted({1e-6, measured}, slope).ftol(value);
  };
  BOOST_TEST(ftol(-50, 1e9) == 1e-6 * 50);
  BOOST_TEST(ftol(1e-9, 1) == 1e6 * ftol(1e-15, 1e-6), boost::test_tools::tolerance(1e-12));
  BOOST_TEST(methods::stop_slack * ftol(0, 1e9) < 100 * 1e-6);
  BOOST_TEST(ftol(0, 1e5, 1e-3) <= 1e-9);
}

BOOST_AUTO_TEST_CASE(a_spell_settles_only_after_idle_iterations_and_laps_tell_creeping_from_converging) {
  bundle::StallWindow stall(16, 1, false);
  const auto idle_until_settled = [&](bool ties) {
    while (!stall.stationary(false) && !stall.exhausted(false)) {
      stall.record_value(0, 1e-6);
      stall.record_satisfied();
      if (ties) stall.record_progress();
    }
    return stall.length();
  };
  BOOST_TEST(idle_until_settled(false) == 9U);
  stall = bundle::StallWindow(16, 1, false);
  BOOST_TEST(idle_until_settled(true) > 2 * 16U);

  methods::RateMonitor converging(2, 1);
  methods::RateMonitor slow(2, 1);
  for (int k = 1; k <= 100; ++k) {
    converging.record_value(std::pow(0.8, k), 1e-12);
    slow.record_value(1 - 1e-4 * k, 1e-12);
    BOOST_REQUIRE(!converging.slow());
  }
  BOOST_TEST(slow.slow());
}

BOOST_AUTO_TEST_CASE(the_judge_claims_nothing_that_is_unproven_or_refuted) {
  const bundle::Findings proven{
      .variables = 3, .value = 1, .ftol = 1e-6, .sloped = true, .reduction_within_scale = 1e-6};
  BOOST_TEST(bundle::TerminationTest(5).decide(proven).verdict.converged);
  using Doubt = std::function<void(bundle::Findings&)>;
  for (const Doubt& doubt : std::vector<Doubt>{[](auto& found) { found.reduction_within_scale = 1e-3; },
                                               [](auto& found) { found.check_reduction = 1e-4; },
                                               [](auto& found) { found.obstructed = true; },
                                               [](auto& found) { found.geometry.bend = 1e4; },
                                               [](auto& found) { found.least_modelled_change = 1e-3; }}) {
    bundle::Findings found = proven;
    doubt(found);
    bundle::TerminationTest termination(5);
    bundle::Decision decision;
    for (int descents = 0; descents < 10 && decision.next != Next::stop; ++descents)
      decision = termination.decide(found);
    BOOST_TEST((decision.next == Next::stop && !decision.verdict.converged), decision.verdict.reason);
  }
  bundle::Findings concave = proven;
  concave.concave = true;
  bundle::TerminationTest termination(5);
  BOOST_TEST((termination.decide(concave).next == Next::descend_extended));
  BOOST_TEST(termination.decide(proven).verdict.converged);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

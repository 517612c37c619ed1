// Gradients and Jacobians from values, against exact ones from Boost.Math's automatic differentiation.
#include <boost/math/differentiation/autodiff.hpp>
#include "paper/src/discrete_gradient.hpp"

#include "ldgbm/core/jacobian.hpp"
#include "ldgbm/core/scaled_steps.hpp"
#include "support/generators.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(autodiff_suite)

using Dual = boost::math::differentiation::autodiff_fvar<double, 1>;

/// Output i, of 3, in any number of variables. The last has kinks, which a random point is not on.
template <class Number>
Number wavy(std::size_t i, std::span<const Number> x) {
  using std::exp, std::fabs, std::sin;
  Number sum = 0.0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const Number& next = x[(j + 1) % x.size()];
    if (i == 0) sum += exp(x[j] * next) / (2.0 + x[0] * x[0]);
    if (i == 1) sum += sin(3.0 * x[j] - next * next);
    if (i == 2) sum += fabs(x[j] - 0.3 * next) * next;
  }
  return sum;
}

/// The largest error of the slopes of output i at x.
double error_of(Point gradient, std::size_t i, Point x) {
  double largest = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    std::vector<Dual> duals(x.begin(), x.end());
    duals[j] = boost::math::differentiation::make_fvar<double, 1>(x[j]);
    const double error = std::abs(gradient[j] - wavy<Dual>(i, duals).derivative(1));
    largest = error <= largest ? largest : error;
  }
  return largest;
}

BOOST_AUTO_TEST_CASE(every_kind_of_gradient_approaches_the_exact_one) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Vector x = linalg::copy_of(random_numbers(1 + random.below(12), random));
    const Function f = [&](Point y) { return wavy(seed % 3, y); };
    const Vector g = methods::random_direction(x.size(), random);
    const auto discrete = evaluate(methods::paper::discrete_gradient(x, f(x), g, 1e-5, random), f);
    BOOST_TEST(error_of(discrete.value().gradient, seed % 3, x) < 1e-3);

    const Vector corner = methods::opposite_corner(x, 1e-7, random);
    const methods::Box unbounded;
    for (const auto scheme :
         {methods::Scheme::staircase, methods::Scheme::bisection, methods::Scheme::forward})
      BOOST_TEST(
          error_of(evaluate(methods::differentiate(methods::Stencil{scheme, x, corner, unbounded}, f(x)), f)
                       .value()
                       .gradient,
                   seed % 3, x) < 1e-5);
  }
}

BOOST_AUTO_TEST_CASE(a_jacobian_is_of_first_order_and_a_central_one_of_second) {
  const Simulator f = [](Point x) { return Numbers{wavy(0, x), wavy(1, x), wavy(2, x)}; };
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Numbers x = random_numbers(1 + random.below(8), random);
    const methods::Sample centre{linalg::copy_of(x), linalg::copy_of(f(x))};
    const Vector corner = centre.x + 1e-5;
    const methods::Box unbounded;
    for (const bool central : {false, true}) {
      std::list<Numbers> told;
      methods::Jacobian jacobian(3, x.size());
      evaluate_outputs(methods::differentiate(
                           methods::Stencil{central ? methods::Scheme::central : methods::Scheme::forward,
                                            centre.x, corner, unbounded},
                           centre.y),
                       f, told)
          .value()
          .write(jacobian);
      for (std::size_t i = 0; i < 3; ++i) BOOST_TEST(error_of(jacobian[i], i, x) < (central ? 1e-8 : 2e-4));
    }
  }
}

BOOST_AUTO_TEST_CASE(the_multipliers_of_a_result_balance_the_exact_gradients) {
  const auto objective = []<class Number>(std::span<const Number> x) {
    return wavy(0, x) + x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
  };
  const auto f = [&](Point x) { return Numbers{objective(x), wavy(1, x) - 1}; };
  const Result result = minimize(f, {0.3, -0.2, 0.1}, {.tolerance = 1e-9, .outputs = {.equalities = 1}});
  BOOST_REQUIRE_EQUAL(result.multipliers.size(), 1U);
  for (std::size_t j = 0; j < 3; ++j) {
    std::vector<Dual> x(result.x.begin(), result.x.end());
    x[j] = boost::math::differentiation::make_fvar<double, 1>(result.x(j));
    BOOST_TEST(std::abs((objective(std::span<const Dual>(x)) + result.multipliers(0) * wavy<Dual>(1, x))
                            .derivative(1)) < 1e-3);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

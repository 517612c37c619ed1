#include "support/fits.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(errors_suite)

namespace tt = boost::test_tools;

double straight(Point x, double t) { return x[0] + x[1] * t; }

/// The textbook's formulas for a straight line.
struct LineErrors {
  LineErrors(const Measurements& data, double variance) {
    const auto count = static_cast<double>(data.t.size());
    double mean = 0;
    double spread = 0;
    for (const double t : data.t) mean += t / count;
    for (const double t : data.t) spread += (t - mean) * (t - mean);
    slope = std::sqrt(variance / spread);
    intercept = std::sqrt(variance * (1 / count + mean * mean / spread));
    covariance = -variance * mean / spread;
  }
  double intercept;
  double slope;
  double covariance;
};

BOOST_AUTO_TEST_CASE(a_straight_line_has_the_errors_of_the_textbook, *boost::unit_test::tolerance(1e-6)) {
  const Measurements data(12, 1, straight, {1, 2});
  const Result fit = minimize(data.residuals(straight), {5, -1}, data.options());
  const LineErrors expected(data, fit.value / 10);
  BOOST_TEST(fit.standard_errors(0) == expected.intercept);
  BOOST_TEST(fit.standard_errors(1) == expected.slope);
  BOOST_TEST(fit.covariance(0, 1) == expected.covariance);
  BOOST_TEST(fit.correlations(1, 0) == expected.covariance / expected.intercept / expected.slope);
  BOOST_TEST(fit.intervals(1, 1) - fit.x(1) == 2.228138852 * expected.slope, tt::tolerance(1e-4));
  BOOST_TEST(fit.jacobian(11, 1) == 5.0);

  Options stated = data.options();
  stated.absolute_sigma = true;
  const Result given = minimize(data.residuals(straight), {5, -1}, stated);
  BOOST_TEST(given.standard_errors(1) == LineErrors(data, 1).slope);
  BOOST_TEST(given.intervals(1, 1) - given.x(1) == 1.959964 * given.standard_errors(1), tt::tolerance(1e-4));
  BOOST_TEST(mentions(given.message, "times the stated sigmas"));
}

BOOST_AUTO_TEST_CASE(printed_digits_and_noise_change_the_errors_little) {
  const Curve peak = [](Point x, double t) { return x[0] * std::exp(-std::pow((t + 450 - x[1]) / x[2], 2)); };
  for (const auto& [curve, truth, start] :
       {std::tuple(Curve(decay), true_decay, Numbers{1, 1, 1}), {peak, {2, 452.5, 1}, {1, 452, 1.5}}}) {
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
      const Measurements data(30, seed, curve, truth);
      const Result exact = minimize(data.residuals(curve), start, data.options());
      Numbers shifted = numbers(exact.x);
      shifted[1] += 1e-7;
      BOOST_TEST(exact.jacobian(12, 1) == (curve(shifted, data.t[12]) - curve(exact.x, data.t[12])) / 1e-7,
                 tt::tolerance(1e-4));
      Random random(seed);
      const Curve noisy = [&, smooth = curve](Point x, double t) {
        return smooth(x, t) + 1e-6 * normal(random);
      };
      for (const Simulator& rough : {data.residuals(curve, 6), data.residuals(noisy)}) {
        const Result fit = minimize(rough, start, data.options());
        BOOST_REQUIRE_MESSAGE(fit.standard_errors.size() == 3, fit.message);
        for (std::size_t j = 0; j < 3; ++j)
          BOOST_TEST(fit.standard_errors(j) == exact.standard_errors(j), tt::tolerance(0.03));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(two_printed_decimals_still_give_errors) {
  const Curve printed = [](Point x, double t) { return std::round(100 * decay(x, t)) / 100; };
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const Measurements data(40, seed);
    const Result exact = minimize(data.residuals(), {1, 1, 0.3}, data.options());
    const Result fit = minimize(data.residuals(printed), {1, 1, 0.3}, data.options());
    BOOST_REQUIRE_MESSAGE(fit.standard_errors.size() == 3, fit.message);
    BOOST_TEST(fit.standard_errors(1) == exact.standard_errors(1), tt::tolerance(0.1));
  }
}

BOOST_AUTO_TEST_CASE(the_errors_do_not_depend_on_a_variables_origin_or_unit) {
  const auto pulse = [](double origin, double unit) -> Curve {
    return [=](Point x, double t) { return x[0] / unit * std::exp(-std::pow(t - (x[1] - origin), 2)); };
  };
  const Measurements data(30, 1, pulse(0, 1), {2, 2.5});
  const Result plain = minimize(data.residuals(pulse(0, 1)), {1, 2}, data.options());
  const Result far = minimize(data.residuals(pulse(1.7e9, 1e-9)), {1e-9, 1.7e9 + 2}, data.options());
  BOOST_TEST(far.standard_errors(0) == 1e-9 * plain.standard_errors(0), tt::tolerance(1e-3));
  BOOST_TEST(far.standard_errors(1) == plain.standard_errors(1), tt::tolerance(1e-3));
}

BOOST_AUTO_TEST_CASE(what_the_data_do_not_determine_is_named_and_the_rest_keeps_its_error) {
  const Curve plain = [](Point x, double t) { return x[0] * std::exp(-x[1] * t); };
  const Curve product = [](Point x, double t) { return x[0] * std::exp(-x[1] * x[2] * t); };
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const Measurements data(25, seed, plain, {3, 0.9});
    const Result reduced = minimize(data.residuals(plain), {1, 1}, data.options());
    for (const int digits : {0, 6}) {
      const Result fit = minimize(data.residuals(product, digits), {1, 2, 0.3}, data.options());
      BOOST_TEST(
          mentions(fit.message, concat("determine x[1] and x[2]", digits > 0 ? ", as far as noise" : "; ")));
      BOOST_TEST(mentions(fit.message,
                          "the fit stays the same if one changes, in proportion, x[1] by 1 and x[2] by -"));
      BOOST_TEST((fit.standard_errors(1) == infinity && fit.intervals(2, 0) == -infinity));
      BOOST_TEST(fit.standard_errors(0) == reduced.standard_errors(0), tt::tolerance(0.01));
    }
    const Result unused = minimize(data.residuals(plain), {1, 1, 7}, data.options());
    BOOST_TEST(unused.message.ends_with("do not determine x[2]"), unused.message);
    BOOST_TEST(unused.standard_errors(1) == reduced.standard_errors(1), tt::tolerance(1e-3));
  }
}

BOOST_AUTO_TEST_CASE(a_variable_that_is_held_has_no_error_and_the_others_take_it_as_given) {
  const Measurements data(25);
  const Curve held = [](Point x, double t) { return decay(Numbers{x[0], x[1], 1}, t); };
  const Result reduced = minimize(data.residuals(held), {1, 1}, data.options());
  const auto check = [&](const Result& fit, const char* remark) {
    BOOST_TEST(mentions(fit.message, remark));
    BOOST_TEST((std::isnan(fit.standard_errors(2)) && fit.covariance(2, 2) == 0));
    BOOST_TEST(fit.standard_errors(1) == reduced.standard_errors(1), tt::tolerance(0.01));
  };
  Options options = data.options();
  options.lower = {0, 0, 1};
  check(minimize(data.residuals(), {1, 1, 2}, options), "a bound holds x[2]");
  options.domains = {Domain::real(), Domain::real(), Domain::integer()};
  check(minimize(data.residuals(), {1, 1, 2}, options), "the discrete x[2]");
  options.upper = {9, 9, 1};
  check(minimize(data.residuals(), {1, 1, 1}, options), "");

  options = data.options();
  options.outputs.inequalities = 2;
  const auto limited = [&](Point x) {
    Numbers outputs = data.residuals()(x);
    outputs.insert(outputs.end(), {1 - x[2] * x[2] * x[2], x[0] - 50});
    return outputs;
  };
  check(minimize(limited, {1, 1, 2}, options), "the constraints hold x[2]");
}

BOOST_AUTO_TEST_CASE(along_an_equality_the_errors_are_those_of_the_reduced_fit) {
  const Measurements data(25);
  const Curve reduced_curve = [](Point x, double t) { return decay(Numbers{x[0], x[1], 3.5 - x[0]}, t); };
  const Result reduced = minimize(data.residuals(reduced_curve), {1, 1}, data.options());
  Options options = data.options();
  options.outputs.equalities = 1;
  const auto summed = [&](Point x) {
    Numbers outputs = data.residuals()(x);
    outputs.push_back(x[0] + x[2] - 3.5);
    return outputs;
  };
  const Result fit = minimize(summed, {1, 1, 1}, options);
  BOOST_TEST(mentions(fit.message, "along 1 binding constraint"));
  BOOST_TEST(fit.standard_errors(2) == reduced.standard_errors(0), tt::tolerance(1e-3));
  BOOST_TEST(fit.correlations(0, 2) == -1.0, tt::tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(an_error_that_would_mean_nothing_is_replaced_by_its_reason) {
  const Measurements data(25);
  const auto reason = [&](const Simulator& f, const Options& options, const char* words, bool jacobian) {
    const Result fit = minimize(f, {1, 1, 1}, options);
    BOOST_TEST(mentions(fit.message, concat("there are no standard errors: ", words)));
    BOOST_TEST(fit.standard_errors.size() + fit.covariance.size() + fit.intervals.size() == 0);
    BOOST_TEST((fit.jacobian.size() > 0) == jacobian, words);
  };
  Options options = data.options();
  options.max_evaluations = 9;
  reason(data.residuals(), options, "the run has not reached a minimum", false);
  options = data.options();
  options.target_value = 1;
  reason(data.residuals(), options, "the run has stopped at its target", false);
  reason(data.residuals(), data.options(Loss::max_abs), "the loss is max_abs", true);
  reason([](Point x) { return Numbers{l1(x)}; }, {.uncertainty = true}, "the loss is sum", true);
  const Measurements three(3);
  reason(three.residuals(), three.options(), "there are too few data", true);
  const Measurements six(6);
  reason(six.residuals(), six.options(Loss::sum_of_abs), "there are too few data", true);
  const auto walled = [&](Point x) { return x[0] > 2 ? Numbers(25, not_a_number) : data.residuals()(x); };
  reason(walled, data.options(), "the fit is about", true);

  Options stated = three.options();
  stated.absolute_sigma = true;
  BOOST_TEST(minimize(three.residuals(), {1, 1, 1}, stated).standard_errors.size() == 3);
}

BOOST_AUTO_TEST_CASE(data_without_error_give_intervals_that_still_hold_the_truth) {
  const Measurements data(25, 1, decay, true_decay, 0);
  const Result fit = minimize(data.residuals(), {1, 1, 1}, data.options());
  for (std::size_t j = 0; j < 3; ++j) {
    BOOST_TEST(fit.standard_errors(j) < 1e-8);
    BOOST_TEST(
        (fit.intervals(j, 0) <= true_decay[j] + 1e-11 && true_decay[j] <= fit.intervals(j, 1) + 1e-11));
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include <ldgbm/coroutine/driver.hpp>
#include <memory>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(generator_suite)

using coroutine::Driver;
using coroutine::Generator;

Generator<double> value_at(double x, std::shared_ptr<int> held = nullptr) {
  const Numbers point{x};
  const double value = co_yield point;
  if (value < 0) throw std::domain_error("negative");
  co_return held ? 0 : value;
}

Generator<> add_two(double& sum) {
  sum = co_await value_at(2);
  try {
    sum += co_await value_at(3);
    sum += co_await value_at(4);
  } catch (const std::domain_error&) {
    sum += 1000;
  }
}

BOOST_AUTO_TEST_CASE(children_pass_points_out_values_in_and_exceptions_up) {
  double sum = 0;
  Driver driver(add_two(sum));
  BOOST_TEST(sum == 0);
  Numbers asked;
  while (const coroutine::Probes* probes = driver.next()) {
    asked.push_back(probes->base[0]);
    probes->values[0] = asked.back() < 4 ? 10 * asked.back() : -1;
  }
  BOOST_TEST(asked == (Numbers{2, 3, 4}));
  BOOST_TEST(sum == 1050);
}

BOOST_AUTO_TEST_CASE(an_uncaught_exception_reaches_the_driver) {
  double sum = 0;
  Driver driver(add_two(sum));
  driver.next()->values[0] = -1;
  BOOST_CHECK_THROW((void)driver.next(), std::domain_error);
}

Generator<> hold(std::shared_ptr<int> held) { co_await value_at(0, held); }

BOOST_AUTO_TEST_CASE(destroying_the_driver_destroys_every_suspended_frame) {
  const auto held = std::make_shared<int>();
  {
    Driver driver(hold(held));
    BOOST_TEST(driver.next() != nullptr);
    BOOST_TEST(held.use_count() == 3);
  }
  BOOST_TEST(held.use_count() == 1);
}

Generator<int> one() { co_return 1; }

Generator<> count_a_million(int& count) {
  while (count < 1'000'000) count += co_await one();
}

BOOST_AUTO_TEST_CASE(a_million_children_that_never_yield_need_no_stack) {
  int count = 0;
  Driver driver(count_a_million(count));
  BOOST_TEST(driver.next() == nullptr);
  BOOST_TEST(count == 1'000'000);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(resources_suite, Sandbox)

BOOST_AUTO_TEST_CASE(memory_is_linear_in_n_and_an_evaluation_allocates_nothing) {
  for (const auto& [method, most] : {std::pair("ldgbm", 50), {"ldgbm_plus", 300}}) {
    const Outcome run = shell(concat("allocation_probe ", method, " 4000 12"));
    BOOST_TEST(run.number("vectors") < most, method << ": " << run.output);
    BOOST_TEST(run.number("allocations") < 0.1 * run.number("evaluations"), method << ": " << run.output);
  }
}

BOOST_AUTO_TEST_CASE(outputs_take_the_memory_of_four_jacobians_at_most) {
  for (const char* loss : {"sum_of_squares", "sum_of_abs"}) {
    const Outcome run = shell(concat("allocation_probe ldgbm_plus 120 4 ", loss, " 480"));
    BOOST_TEST(run.number("vectors") < 4 * 480, loss << ": " << run.output);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

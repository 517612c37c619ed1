#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(examples_suite, Sandbox)

BOOST_AUTO_TEST_CASE(the_library_examples_give_their_known_answers) {
  BOOST_TEST(mentions(shell("stack_loss \"$SOURCE\"/examples/stack_loss/stackloss.csv").output,
                      "residuals 42.0812,"));
  BOOST_TEST(mentions(shell("late_answers").output, "the same as the serial run"));
  BOOST_TEST(mentions(shell("cantilever").output, "weight 1.3400, converged"));
  BOOST_TEST(mentions(shell("truss").output, "10 bays, 2.3 m deep; tubes of 101.6, 101.6 and 88.9 mm"));
  BOOST_TEST(mentions(shell("clustering").output, "may exist\nscatter 0.1635,"));
  const std::string unbroken = shell("resume whole 100000").output;
  BOOST_TEST(mentions(unbroken, "converged"));
  BOOST_TEST(
      shell("resume run 50 && echo unbroken; for _ in {1..99}; do resume run 50 && break; done").output ==
      unbroken);
}

BOOST_AUTO_TEST_CASE(ngspice_tunes_the_filter_to_its_mask_across_a_kill) {
  const Outcome killed = shell(R"sh(
cp "$SOURCE"/examples/circuit/* .
ldgbm run study.toml &
await 'test -e history.csv && test $(wc -l <history.csv) -gt 8'
kill -9 $!; wait
ldgbm status study.toml --json)sh");
  BOOST_TEST(mentions(killed.output, "running"));
  BOOST_TEST(killed.number("value") > 0);

  const Outcome resumed = shell("./tune >&2 && ldgbm status study.toml --json");
  BOOST_TEST(mentions(resumed.errors, "resuming"));
  BOOST_TEST(resumed.number("value") < -0.48);
  BOOST_TEST(shell("awk -F, 'NR == 151 { exit !($4 < -0.48) }' history.csv").code == 0);
  BOOST_TEST(shell("tail -n +2 history.csv | cut -d, -f2 | sort -n | awk '$1 == NR' | wc -l").output ==
             concat(resumed.number("evaluations"), "\n"));
  BOOST_TEST(mentions(read("response.svg"), "after"));
  BOOST_TEST(shell("ls study.work").output.empty());
}

BOOST_AUTO_TEST_CASE(ngspice_calibrates_a_coil_against_its_data) {
  const Outcome run = shell(
      R"(cp "$SOURCE"/examples/calibration/* . && ldgbm run study.toml --starts 1 --json && ldgbm plot study.toml >&2)");
  BOOST_TEST(mentions(run.output, "converged"));
  BOOST_TEST(std::abs(run.number("x") / 4.7e-3 - 1) < 0.01);
  BOOST_TEST(run.number("evaluations") < 100);
  BOOST_TEST(mentions(read("study.svg"), "best fit"));
  BOOST_TEST(std::abs(run.number("standard_errors") / 1.2e-5 - 1) < 0.05);
}

BOOST_AUTO_TEST_CASE(the_survey_gives_the_rates_that_it_was_made_from_within_their_intervals) {
  const Outcome run =
      shell(R"(cp "$SOURCE"/examples/survey/* . && ldgbm run study.toml && ldgbm plot study.toml)");
  BOOST_TEST(mentions(run.output, "(52 rows, 4 skipped)"));
  write("summary", run.output);
  for (const auto& [name, truth] : {std::pair("dose", 1.2), {"bulk", 0.55}, {"wall", 0.02}})
    BOOST_TEST(shell(concat("awk '$1 == \"", name, "\" && $7 < ", truth, " && $9 + 0 > ", truth,
                            "' summary | grep -q ."))
                       .code == 0,
               run.output);
  BOOST_TEST(mentions(read("study.svg"), "chlorine at harbour"));
  BOOST_TEST(mentions(read("study.best/chlorine.csv"), "farm,2025-06-03T23:30,"));
}

BOOST_AUTO_TEST_CASE(and_finds_that_fit_from_a_start_where_one_search_does_not) {
  BOOST_REQUIRE(
      shell(
          R"(cp "$SOURCE"/examples/calibration/* . && sed -i 's/start = 1e-3/start = 2e-5/; s/start = 2e-11/start = 2e-13/' study.toml)")
          .code == 0);
  BOOST_TEST(shell("ldgbm run study.toml --starts 1 --json").number("value") > 10);
  BOOST_TEST(shell("ldgbm run study.toml --target 0.29 --json").number("value") <= 0.29);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

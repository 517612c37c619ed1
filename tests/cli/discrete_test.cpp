#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
namespace {

/// A program that fails unless its first number is written as an integer and its second has one decimal at
/// most.
struct WithStrictProgram : Sandbox {
  WithStrictProgram() {
    write("model.awk", R"($1 !~ /^[0-9]+$/ || $2 !~ /^[0-9]+(\.[0-9])?$/ { exit 1 }
{ printf "%.17g\n", ($1 / 1000 - 100) ^ 2 + ($2 - 0.68) ^ 2 + ($3 - 310) ^ 2 / 1e4 })");
  }

  void study(const std::string& second) const {
    write("study.toml",
          R"(command = ["sh", "-c", "echo {{tubes}} {{t}} {{d}} | awk -f {{study_folder}}/model.awk"]
history = "log.csv"
variable = [{ name = "tubes", start = 200000, lower = 1, integer = true },
            { name = "t", start = 0.3, lower = 0, )" +
              second + R"( },
            { name = "d", start = 400, values = [250, 300.0, 400], log = true }]
)");
  }

  const std::string flags =
      " --x0 200000,0.30000000000000004,400 --lower 0 --domains integer,multiples-of=0.1,one-of=250:300:400";
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(discrete_suite, WithStrictProgram)

BOOST_AUTO_TEST_CASE(a_program_and_a_history_get_integers_and_short_multiples) {
  study("step = 0.1");
  const std::string by_flags = "ldgbm minimize --checkpoint run --history log.csv --json" + flags;
  BOOST_TEST(shell(by_flags + " --max-evaluations 5 -- awk -f model.awk").code == 0);
  for (const std::string& command :
       {by_flags + " -- awk -f model.awk", std::string("ldgbm run study.toml --json")}) {
    const Outcome run = shell(command);
    BOOST_TEST(mentions(run.output, "converged"), run.errors);
    BOOST_TEST(mentions(run.output, R"("x":[100000,0.7,300])"));
    BOOST_TEST(run.number("failed_evaluations") == 0);
    BOOST_TEST(mentions(read("log.csv"), ",200000,0.3,400\n"));
    BOOST_TEST(shell("cut -d, -f5- log.csv | sort | uniq -d").output.empty());
  }
  BOOST_TEST(mentions(shell("ldgbm status study.ldgbm").output, "tubes         100000\n"));
}

BOOST_AUTO_TEST_CASE(ask_writes_them_so_too) {
  BOOST_TEST(shell("ldgbm init run" + flags + " && ldgbm ask run").output == "1 200000 0.3 400\n");
  BOOST_TEST(mentions(shell("ldgbm ask run --again --json").output, "[200000,0.3,400]"));
  write("sizes.txt", "1.5\n2.5\n");
  BOOST_TEST(
      shell("ldgbm init other --x0 1,2,2.5 --domains 'integer*2, one_of=@sizes.txt' && ldgbm ask other")
          .output == "1 1 2 2.5\n");
}

BOOST_AUTO_TEST_CASE(a_changed_domain_is_named_and_the_best_point_moves_onto_it) {
  study("step = 0.1");
  BOOST_TEST(shell("ldgbm run study.toml").code == 0);
  study("step = 0.3");
  BOOST_TEST(mentions(shell("ldgbm run study.toml").errors, "t is a multiple of 0.1, not a multiple of 0.3"));
  BOOST_TEST(mentions(shell("ldgbm run study.toml --if-changed from-best --max-evaluations 1 --json").output,
                      "[100000,0.6,300]"));
}

BOOST_AUTO_TEST_CASE(mistakes_name_their_variable) {
  for (const auto& [keys, cause] :
       {std::pair("integer = true", "line 4: the variable t must be an integer, but its start is 0.3"),
        {"step = 0", "the variable t has the step 0"},
        {"values = []", "the variable t has an empty list"},
        {"values = [0.3, '1']", "values must be a list of numbers"},
        {"step = 1, values = [1]", "not both"},
        {"integer = true, step = 0.1", "whole for the integer t"},
        {"upper = 0.4, values = [1, 2]", "hold none"}}) {
    study(keys);
    const Outcome refused = shell("ldgbm run study.toml");
    BOOST_TEST(refused.code == 2);
    BOOST_TEST(mentions(refused.errors, cause));
  }
  for (const auto& [domains, cause] : {std::pair("integer", "the variable x2 must be an integer"),
                                       {"real,whole,real", "'whole' for x2"},
                                       {"real,real", "each of the 3 variables"},
                                       {"real*1e30", "only 3 variables"},
                                       {"real*2,one-of=", "x3 has an empty list"},
                                       {"integer,real*2 --method dgm", "ldgbm_plus to take domains"}})
    BOOST_TEST(
        mentions(shell(concat("set -f; ldgbm init run --x0 1,2.5,3 --domains ", domains)).errors, cause));
}

BOOST_AUTO_TEST_CASE(a_file_of_nomads_has_them_too) {
  write("param.txt",
        "DIMENSION 3\nBB_EXE '$awk $-f model.awk'\nBB_INPUT_TYPE ( I R I )\nGRANULARITY ( 0 0.1 50 )\n"
        "X0 0 ( 200000 0.3 400 )\nX0 1 * 50\nLOWER_BOUND ( 1 0 NaN )\nSOLUTION_FILE best.txt\n");
  BOOST_TEST(shell("ldgbm nomad param.txt --json").number("failed_evaluations") == 0);
  BOOST_TEST(read("best.txt") == "100000 0.7 300\n");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

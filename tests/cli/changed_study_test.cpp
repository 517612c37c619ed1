// A stored point is shown, and used, with the variables that it was made with.
#include <boost/algorithm/string/replace.hpp>
#include <nlohmann/json.hpp>

#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
namespace {

const std::string resistance = R"({ name = "R", start = 20, lower = 1 })";
const std::string capacitance = R"({ name = "C", start = 1e-5, upper = 1, log = true })";

/// The study of the fixture "decades", whose least value is at R = 100 and C = 1e-6.
struct WithDecades : Sandbox {
  /// The ways in which a finished run of it may have come about.
  static constexpr std::array origins{"ldgbm run study.toml", "cp $OLD/study.ldgbm $OLD/log.csv .",
                                      "cp $OLD/study.ldgbm ."};

  void finish(const char* origin) const {
    BOOST_REQUIRE(
        shell(concat("OLD=$SOURCE/tests/cli/format-2-paused/decades; rm -rf ./*; cp $OLD/study.toml .; ",
                     origin))
            .code == 0);
  }

  void edit(const std::string& before, const std::string& after) const {
    BOOST_REQUIRE(mentions(read("study.toml"), before));
    write("study.toml", boost::replace_first_copy(read("study.toml"), before, after));
  }

  /// The point that a command prints, by name and to five digits.
  [[nodiscard]] std::string point(const std::string& command) const {
    const Outcome run = shell(command + " --json");
    BOOST_REQUIRE_MESSAGE(run.code == 0, run.errors);
    const auto result = nlohmann::json::parse(run.output);
    std::string text;
    for (std::size_t j = 0; j < result["x"].size(); ++j)
      text += concat(result["names"][j].get<std::string>(), "=", support::rounded(result["x"][j], 5), " ");
    return text;
  }

  void require_refusal_and_old_status(const std::string& change) const {
    BOOST_TEST(point("ldgbm status study.toml") == "R=100 C=1e-06 ");
    const Outcome status = shell("ldgbm status study.toml");
    BOOST_TEST(mentions(status.output, "the study has changed"));
    BOOST_TEST(mentions(status.errors, change));
    BOOST_TEST(mentions(shell("ldgbm status study.toml --json").output, change));
    const Outcome refused = shell("ldgbm run study.toml --if-changed insist");
    BOOST_TEST(refused.code == 2);
    BOOST_TEST(mentions(refused.errors, change));
  }

  const std::string from_best = "ldgbm run study.toml --if-changed from-best --max-evaluations 1";
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(changed_study_suite, WithDecades)

BOOST_AUTO_TEST_CASE(a_log_scale_that_is_added_or_removed_leaves_the_values) {
  for (const char* origin : origins) {
    finish(origin);
    BOOST_TEST(shell("ldgbm status study.toml").errors.empty());
    edit("lower = 1 }", "lower = 1, log = true }");
    edit("upper = 1, log = true", "upper = 1");
    require_refusal_and_old_status("R is now on a log scale");
    BOOST_TEST(point(from_best) == "R=100 C=1e-06 ", origin);
    BOOST_TEST(point("ldgbm status study.ldgbm") == "R=100 C=1e-06 ");
  }
}

BOOST_AUTO_TEST_CASE(variables_that_change_places_keep_their_values) {
  for (const char* origin : origins) {
    finish(origin);
    edit(concat(resistance, ", ", capacitance), concat(capacitance, ", ", resistance));
    require_refusal_and_old_status("C was variable 2, and is now 1");
    BOOST_TEST(point(from_best) == "C=1e-06 R=100 ", origin);
  }
}

BOOST_AUTO_TEST_CASE(a_variable_may_be_added_or_removed) {
  for (const char* origin : origins) {
    finish(origin);
    edit(resistance, R"({ name = "L", start = 7 }, )" + resistance);
    edit("1 + (", "{{L}} + (");
    require_refusal_and_old_status("the variable L is new");
    BOOST_TEST(point(from_best) == "L=7 R=100 C=1e-06 ", origin);

    finish(origin);
    edit(resistance + ", ", "");
    edit("{{R}}", "100");
    BOOST_TEST(mentions(shell("ldgbm run study.toml").errors, " is gone"));
    BOOST_TEST(point(from_best) == "C=1e-06 ", origin);
  }
}

BOOST_AUTO_TEST_CASE(equal_starts_do_not_hide_a_swap_and_a_new_name_may_be_insisted_on) {
  const std::string command = R"(command = ["awk", "BEGIN { print ({{a}} + 2) ^ 2 + ({{b}} - 3) ^ 2 }"])";
  write("study.toml", command + "\nvariable = [{ name = 'a', start = 1 }, { name = 'b', start = 1 }]");
  BOOST_TEST(point("ldgbm run study.toml") == "a=-2 b=3 ");
  edit("{{b}}", "{{c}}");
  edit("'b'", "'c'");
  BOOST_TEST(mentions(shell("ldgbm run study.toml").errors, "c has taken the place of b"));
  BOOST_TEST(point("ldgbm run study.toml --if-changed insist") == "a=-2 c=3 ");
  edit("'a', start = 1 }, { name = 'c'", "'c', start = 1 }, { name = 'a'");
  BOOST_TEST(shell("ldgbm run study.toml").code == 2);
  edit("'a', start = 1", "'a', start = 1, log = true");  // which -2 cannot have
  BOOST_TEST(point(from_best) == "c=3 a=1 ");
}

BOOST_AUTO_TEST_CASE(every_run_of_release_1_1_is_shown_as_it_was_and_goes_on) {
  for (const auto& [name, file, command] :
       {std::tuple("fit", "study.toml", "run study.toml"),
        {"decades", "study.toml", "run study.toml"},
        {"moved", "study.toml", "run study.toml"},
        {"nomad", "param.ldgbm", "nomad param.txt --history log.csv --max-evaluations 9"}}) {
    shell(concat("rm -rf ./*; cd $SOURCE/tests/cli; cp format-2/* $OLDPWD; cp format-2-paused/", name,
                 "/* $OLDPWD"));
    const auto stored = nlohmann::json::parse(read("status.json"));
    const auto now = nlohmann::json::parse(shell(concat("ldgbm status --json ", file)).output);
    for (const char* key :
         {"status", "value", "x", "names", "evaluations", "named_outputs", "changes", "stationarity"})
      BOOST_TEST(now.value(key, nlohmann::json()) == stored.value(key, nlohmann::json()),
                 name << ": " << key);
    const std::string history = read("log.csv");
    const Outcome run = shell(concat("ldgbm ", command, " --json"));
    BOOST_TEST(run.code == 0, run.errors);
    BOOST_TEST(read("log.csv").starts_with(history));
    BOOST_TEST(static_cast<double>(std::ranges::count(read("log.csv"), '\n')) ==
               run.number("evaluations") + 1);
  }
}

// The study has every key that format 3 added.
BOOST_AUTO_TEST_CASE(a_study_of_release_1_2_is_shown_as_it_was_and_ends_at_its_answer) {
  for (const std::string stage : {"paused", "finished", ""}) {
    BOOST_TEST_INFO_SCOPE(stage);
    shell("rm -rf ./*; cp $SOURCE/tests/cli/format-3/* .");
    std::string history;
    if (!stage.empty()) {
      shell(concat("cp $SOURCE/tests/cli/format-3-paused/", stage, "/* ."));
      history = read("log.csv");
      auto stored = nlohmann::json::parse(read("status.json"));
      stored.erase("message");
      const auto now = nlohmann::json::parse(shell("ldgbm status --json study.toml").output);
      for (const auto& entry : stored.items()) BOOST_TEST(now.at(entry.key()) == entry.value(), entry.key());
    }
    const Outcome run = shell("ldgbm run study.toml --json");
    BOOST_TEST(mentions(run.output, "\"status\":\"converged\""), run.errors);
    BOOST_TEST(mentions(run.output, ",3,0.5,1.25]"));
    BOOST_TEST(std::abs(run.number("value") - 1.928252) < 1e-4);
    BOOST_TEST(std::abs(run.number("standard_errors") - 0.040) < 1e-3);
    BOOST_TEST(read("log.csv").starts_with(history));
    BOOST_TEST(static_cast<double>(std::ranges::count(read("log.csv"), '\n')) ==
               run.number("evaluations") + 1);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include <boost/algorithm/string/replace.hpp>

#include "support/programs.hpp"

namespace ldgbm::test {
namespace {

struct WithStudy : Sandbox {
  WithStudy() {
    write("input.in", "{{width}} {{C}}\n");
    script(
        "model",
        R"(awk '{ a = $1 - 2; b = $2 / 1e-9 - 3; printf "banner 1.0\ncost = %.17g\n", a * a + (b > 0 ? b : -b) }' input.txt >out.txt)");
    write("study.toml", study);
  }

  const std::string study = R"(command = ["./model"]
keep_failures = 2
[templates]
"input.txt" = "input.in"
[value]
file = "out.txt"
pattern = 'cost ='
[[variable]]
name = "width"
start = 5
lower = 2.5
[[variable]]
name = "C"
start = 1e-7
upper = 1e-7
log = true
)";
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(study_suite, WithStudy)

BOOST_AUTO_TEST_CASE(a_study_runs_from_any_folder_and_resumes_by_default) {
  const std::string command =
      "mkdir -p elsewhere; cd elsewhere; ldgbm run ../study.toml --json --history h.csv";
  BOOST_TEST(shell(command + " --max-evaluations 10").number("evaluations") == 10);
  const Outcome run = shell(command + " --jobs 2");
  BOOST_TEST(mentions(run.errors, "resuming after 10"));
  BOOST_TEST(run.number("x") == 2.5);
  BOOST_TEST(run.number("value") < 0.25 + 1e-5);
  BOOST_TEST(mentions(read("elsewhere/h.csv"), "evaluation,id,value,best,width,C\n1,1,"));
  BOOST_TEST(mentions(read("elsewhere/h.csv"), ",5,1e-07\n"));
  BOOST_TEST(shell("ldgbm status study.toml --json").output == run.output);
  BOOST_TEST(shell("ls study.work").output.empty());
}

BOOST_AUTO_TEST_CASE(check_shows_what_was_written_run_and_read) {
  const Outcome check = shell("ldgbm run study.toml --check");
  for (const char* part : {"wrote input.txt\n5 1e-07\n", "model", "read the value 10"})
    BOOST_TEST(mentions(check.output, part));
  BOOST_TEST(shell("test -e study.ldgbm").code == 1);
  script("model", "true");
  const Outcome failed = shell("ldgbm run study.toml --check");
  BOOST_TEST(failed.code == 1);
  BOOST_TEST(mentions(failed.output, "wrote no file 'out.txt'"));
}

BOOST_AUTO_TEST_CASE(folders_of_failures_are_kept_up_to_the_limit_and_a_deleted_one_is_made_again) {
  write("model", read("model") + R"(echo >>../../calls
case $(wc -l <../../calls) in 2) rm -r ../../study.work;; 5|7|9) echo oops >&2; exit 1;; esac)");
  const Outcome run = shell("ldgbm run study.toml --json");
  BOOST_TEST(run.number("failed_evaluations") == 3);
  BOOST_TEST(run.number("value") < 0.25 + 1e-5);
  BOOST_TEST(shell("cat study.work/failed-*/ldgbm-stderr.txt; ls study.work/*/input.txt | wc -l").output ==
             "oops\noops\n2\n");
}

BOOST_AUTO_TEST_CASE(every_mistake_is_named_with_its_line) {
  const std::vector<std::array<std::string, 3>> mistakes{
      {"lower = 2.5", "lowr = 2.5", "line 11: 'lowr' is not a key"},
      {"keep_failures", "keep_failure", "line 2: 'keep_failure'"},
      {"start = 5", "start = \"5\"", "line 10: start must be a number"},
      {"start = 5", "start = 1", "line 10: start must be between lower and upper for width"},
      {"start = 5", "start = 5,5", "line 10"},
      {"start = 1e-7", "start = -1", "line 14: start must be above 0"},
      {"\"width\"", "\"=cmd()\"", "line 9: name must be"},
      {"\"width\"", "\"a'; system 'b\"", "line 9: name must be"},
      {"\"C\"", "\"width\"", "line 13: the name 'width' is taken"},
      {"\"C\"", "\"Cap\"", "line 4: in the template 'input.in', line 1: the placeholder 'C'"},
      {"log = true", "[[variable]]\nname = \"spare\"\nstart = 1",
       "line 16: no template or argument has {{spare}}"},
      {"\"input.txt\"", "\"../input.txt\"", "line 4: '../input.txt' is not a path inside"},
      {"[\"./model\"]", "\"./model -v\"", "line 1: command must be a list"},
      {"./model", "./none", "line 1: the program './none' was not found"},
      {"'cost ='", "'cost ('", "line 7: the pattern"}};
  for (const auto& [right, wrong, complaint] : mistakes) {
    write("bad.toml", boost::replace_first_copy(study, right, wrong));
    const Outcome run = shell("ldgbm run bad.toml");
    BOOST_TEST(run.code == 2);
    BOOST_TEST(mentions(run.errors, "bad.toml, " + complaint));
  }
}

BOOST_AUTO_TEST_CASE(a_study_saved_on_windows_reads_the_same) {
  const std::string expected = shell("ldgbm run study.toml --check").output;
  for (const char* encoding : {"UTF-8", "UTF-16LE", "UTF-16BE"})
    BOOST_TEST(shell(concat(R"((printf '\xef\xbb\xbf'; sed 's/$/\r/' study.toml) | iconv -f UTF-8 -t )",
                            encoding, " >other.toml; ldgbm run other.toml --check"))
                   .output == expected);
}

// This file has every key of the first format, and must keep working as it is.
BOOST_AUTO_TEST_CASE(a_study_of_format_1_still_runs) {
  const Outcome run = shell(
      "cp -r \"$SOURCE\"/tests/cli/format-1 old && ldgbm run old/study.toml --json && ls old/log.csv "
      "old/state.ldgbm >&2");
  BOOST_TEST(run.code == 0);
  BOOST_TEST(mentions(run.output, "target_reached"));
}

BOOST_AUTO_TEST_CASE(a_study_of_format_2_runs) {
  const Outcome run = shell("cp -r \"$SOURCE\"/tests/cli/format-2 old && ldgbm run old/study.toml --json");
  BOOST_TEST(mentions(run.output, "converged"));
  BOOST_TEST(std::abs(run.number("x") - 1.5) < 1e-5);
  BOOST_TEST(run.number("violation") <= 1e-7);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

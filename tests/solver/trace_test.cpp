#include <boost/algorithm/string/split.hpp>
#include <ldgbm/support/file.hpp>
#include <set>

#include "support/output_runs.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(trace_suite, Sandbox)

using Cells = std::vector<std::string>;

Cells split_at(const std::string& text, char separator) {
  Cells cells;
  boost::split(cells, text, [=](char letter) { return letter == separator; });
  return cells;
}

/// Checks that it has a row for each iteration of the result, and returns the phases in it.
std::set<std::string> phases_in(const std::string& trace, const Progress& result) {
  Cells lines = split_at(trace, '\n');
  BOOST_REQUIRE(lines.back().empty());
  lines.pop_back();
  BOOST_REQUIRE(lines.front() ==
                "iteration,evaluations,phase,value,violation,step,predicted,ftol,noise,stationarity");
  BOOST_REQUIRE_EQUAL(lines.size(), result.iterations + 1);
  std::set<std::string> phases;
  for (std::uint64_t k = 1, evaluations = 0; k < lines.size(); ++k) {
    const Cells row = split_at(lines[k], ',');
    BOOST_REQUIRE((row.size() == 10 && std::stoul(row[0]) == k && std::stoul(row[1]) >= evaluations));
    evaluations = std::stoul(row[1]);
    BOOST_REQUIRE(evaluations <= result.evaluations);
    phases.insert(row[2]);
  }
  return phases;
}

const Numbers x0{-0.5, 2, 0.3};

BOOST_AUTO_TEST_CASE(each_iteration_has_a_row_and_no_point_changes) {
  for (const Method method : all_methods) {
    Solver plain(x0, {.method = method});
    Solver traced(x0, {.method = method, .trace = path("trace.csv")});
    BOOST_TEST((drive(plain, kinked) == drive(traced, kinked)));
    BOOST_TEST((saved(plain) == saved(traced)));
    const std::set<std::string> phases = phases_in(read("trace.csv"), traced.result());
    const std::string name(to_string(method));
    BOOST_TEST(phases.contains(method == Method::ldgbm_plus ? "local/bundle/descent/step"
                                                            : "local/" + name + "/step"),
               name);
    BOOST_TEST(phases.contains("start"));
  }
}

BOOST_AUTO_TEST_CASE(the_manual_names_every_phase) {
  std::set<std::string> phases;
  const auto note = [&](const Solver& solver) {
    phases.merge(phases_in(read("trace.csv"), solver.result()));
  };
  std::vector<OutputRun> runs = output_runs();
  std::ranges::copy(discrete_runs(), std::back_inserter(runs));
  for (OutputRun& run : runs) {
    run.options.trace = path("trace.csv");
    Solver solver(run.start, run.options);
    drive_outputs(solver, run.f);
    note(solver);
  }
  for (Options options :
       {Options{.lower = {-3, -9}, .upper = {9, 9}}, Options{.method = Method::lmbm}, Options()}) {
    options.trace = path("trace.csv");
    Solver solver({-3.0, 0.0}, options);
    drive(solver, clipped_loss);
    note(solver);
  }
  for (const char* phase :
       {"local/sqp/optimality/jacobian", "local/sqp/restoration/step", "wide/poll", "plateau_check",
        "plateau_restart/bundle/descent/step", "audit/bundle/check", "grid/descent/step", "grid/sampling",
        "grid/neighbour", "grid_poll", "local/sqp/optimality/dense_rows"})
    BOOST_TEST(phases.contains(phase), phase);

  const std::string manual = support::read_file(SOURCE_FOLDER "/docs/methods.md", 1U << 20U) +
                             support::read_file(SOURCE_FOLDER "/docs/output-method.md", 1U << 20U) +
                             support::read_file(SOURCE_FOLDER "/docs/discrete-method.md", 1U << 20U) +
                             support::read_file(SOURCE_FOLDER "/docs/sparse.md", 1U << 20U);
  for (const std::string& phase : phases)
    for (const std::string& part : split_at(phase, '/'))
      BOOST_TEST(manual.find('`' + part + '`') != std::string::npos, part);
}

BOOST_AUTO_TEST_CASE(a_resumed_run_has_the_trace_of_an_unbroken_one) {
  std::ignore = minimize(kinked, x0, {.trace = path("whole.csv")});
  const Options options{.checkpoint = path("run"), .trace = path("trace.csv")};
  for (int resumes = 0;; ++resumes) {
    const std::string before = resumes > 0 ? read("trace.csv") : "";
    // A kill may leave the last row unwritten or cut short, or a row whose values the checkpoint has lost.
    if (resumes % 3 == 1) write("trace.csv", before + "9999,9999,local,1,0,,,,,\n");
    if (resumes % 3 == 2) write("trace.csv", before + "12");
    Solver solver(x0, options);
    if (solver.done()) break;
    drive(solver, kinked, 17);
  }
  BOOST_TEST(read("trace.csv") == read("whole.csv"));
}

BOOST_AUTO_TEST_CASE(a_row_that_a_kill_has_left_unwritten_is_restored) {
  const Options options{.checkpoint = path("run"), .trace = path("trace.csv")};
  {
    Solver solver(x0, options);
    drive(solver, kinked, 30);
  }
  const std::string whole = read("trace.csv");
  write("trace.csv", whole.substr(0, whole.size() - 20));
  const Solver resumed(x0, options);
  BOOST_TEST(read("trace.csv") == whole);
}

BOOST_AUTO_TEST_CASE(another_file_is_left_alone_and_a_failing_one_costs_no_value) {
  write("data.csv", "t,y\n1,2\n");
  BOOST_TEST(mentions(refusal([&] { Solver(x0, {.trace = path("data.csv")}); }), "holds something else"));
  BOOST_TEST(read("data.csv") == "t,y\n1,2\n");
  BOOST_TEST(mentions(refusal([&] { Solver(x0, {.checkpoint = path("run"), .trace = path("run")}); }),
                      "holds something else"));
  BOOST_TEST(mentions(refusal([&] { Solver(x0, {.trace = path("no/such.csv")}); }), "no/such.csv"));

  const Outcome cramped =
      shell("trap '' XFSZ; ulimit -f 1; ldgbm solve chained-lq --trace trace.csv --json | cat");
  BOOST_TEST(cramped.number("evaluations") == shell("ldgbm solve chained-lq --json").number("evaluations"));
  BOOST_TEST(mentions(cramped.output, "the trace has ended early"));
}

BOOST_AUTO_TEST_CASE(the_program_and_a_study_take_a_trace) {
  BOOST_TEST(shell("ldgbm solve lq --trace whole.csv").code == 0);
  BOOST_TEST(shell("ldgbm solve lq --checkpoint run --max-evaluations 20 --trace trace.csv && ldgbm solve lq "
                   "--checkpoint run --trace trace.csv")
                 .code == 0);
  BOOST_TEST(read("trace.csv") == read("whole.csv"));

  write("study.toml", R"(command = ["echo", "{{a}}"]
trace = "of-study.csv"
variable = [{ name = "a", start = 2, lower = 1 }]
)");
  const Outcome study = shell("ldgbm run study.toml --json");
  BOOST_TEST(
      phases_in(read("of-study.csv"), {.evaluations = static_cast<std::uint64_t>(study.number("evaluations")),
                                       .iterations = static_cast<std::uint64_t>(study.number("iterations"))})
          .contains("local/bundle/check"));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

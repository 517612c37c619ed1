// Files of each released format. Beside each is what `ldgbm status --json` of the release that wrote it
// printed.
#include <ldgbm/problems/problem.hpp>
#include <nlohmann/json.hpp>

#include "checkpoint/fixtures.hpp"
#include "support/output_runs.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(migration_suite, Sandbox)

std::vector<std::string> stored_runs() {
  std::vector<std::string> names;
  for (const auto& file : std::filesystem::recursive_directory_iterator(SOURCE_FOLDER "/tests/checkpoint"))
    if (file.path().extension() == ".ldgbm")
      names.push_back(file.path().parent_path().filename() / file.path().stem());
  std::ranges::sort(names);
  return names;
}

nlohmann::json rows_of(const Matrix& matrix) {
  nlohmann::json rows = nlohmann::json::array();
  for (std::size_t i = 0; i < matrix.shape(0); ++i)
    for (std::size_t j = 0; j < matrix.shape(1); ++j) rows[i][j] = matrix(i, j);
  return rows;
}

void require_as_stored(const Solver& solver, const std::string& name) {
  const auto stored = nlohmann::json::parse(fixture(name + ".json"));
  const Result result = solver.result();
  BOOST_TEST(to_string(result.status) == stored["status"].get<std::string>());
  BOOST_TEST(to_string(solver.options().method) == stored["method"].get<std::string>());
  BOOST_TEST(result.value == (stored["value"].is_null() ? infinity : stored["value"].get<double>()));
  BOOST_TEST(numbers(result.x) == stored["x"].get<Numbers>());
  BOOST_TEST(result.evaluations == stored["evaluations"].get<std::uint64_t>());
  BOOST_TEST(result.failed_evaluations == stored["failed_evaluations"].get<std::uint64_t>());
  BOOST_TEST(solver.outstanding() == stored["outstanding"].get<std::vector<std::uint64_t>>());
  if (stored.contains("outputs")) {
    BOOST_TEST(numbers(result.outputs) == stored["outputs"].get<Numbers>());
    BOOST_TEST(numbers(result.multipliers) == stored["multipliers"].get<Numbers>());
    BOOST_TEST(result.violation == stored["violation"].get<double>());
  }
  if (stored.contains("minima")) {
    BOOST_REQUIRE(result.minima.size() == stored["minima"].size());
    for (std::size_t k = 0; const auto& minimum : stored["minima"]) {
      BOOST_TEST(numbers(result.minima[k].x) == minimum["x"].get<Numbers>());
      BOOST_TEST(result.minima[k].value == minimum["value"].get<double>());
      BOOST_TEST(result.minima[k++].count == minimum["count"].get<std::uint64_t>());
    }
  }
  if (stored.contains("standard_errors")) {
    BOOST_TEST(numbers(result.standard_errors) == stored["standard_errors"].get<Numbers>());
    BOOST_TEST(rows_of(result.covariance) == stored["covariance"]);
    BOOST_TEST(rows_of(result.intervals) == stored["intervals"]);
    BOOST_TEST(rows_of(result.jacobian) == stored["jacobian"]);
  }
  // Format 1 counts the iterations only as far as its last snapshot, and only the default method has changed.
  const auto iterations = stored["iterations"].get<std::uint64_t>();
  const bool behind = name.starts_with("format-1") && solver.options().method == Method::ldgbm_plus &&
                      solver.outstanding().empty();
  BOOST_TEST((behind ? result.iterations <= iterations : result.iterations == iterations));
}

/// The ids and points that the release handed out.
std::vector<std::pair<std::uint64_t, Numbers>> handed_out(const std::string& name) {
  std::vector<std::pair<std::uint64_t, Numbers>> points;
  std::istringstream lines(fixture(name + ".txt"));
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    words >> points.emplace_back().first;
    for (double entry = 0; words >> entry;) points.back().second.push_back(entry);
  }
  return points;
}

BOOST_AUTO_TEST_CASE(every_stored_run_opens_as_it_was_and_stays_so_when_saved_again) {
  BOOST_TEST(stored_runs().size() >= 67U);
  for (const std::string& name : stored_runs()) {
    BOOST_TEST_CONTEXT(name) {
      const Solver solver = loaded(fixture(name + ".ldgbm"));
      require_as_stored(solver, name);
      require_as_stored(loaded(saved(solver)), name);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_settings_are_those_stored) {
  const Options options = loaded(fixture("format-1/bounded.ldgbm")).options();
  BOOST_TEST(numbers(options.lower) == (Numbers{-1, 0.9, 0, 0.3}));
  BOOST_TEST(numbers(options.upper) == (Numbers{0.2, 3, 1, 0.3}));
  BOOST_TEST(options.line_points == 3U);
  BOOST_TEST(options.max_evaluations == 40U);
  BOOST_TEST(loaded(fixture("format-1/target.ldgbm")).options().target_value.value_or(0) == -4.2);
}

// All of these minimise chained-lq, whose least value is -(n - 1) sqrt(2).
BOOST_AUTO_TEST_CASE(a_paused_run_goes_on_to_its_answer) {
  std::vector<std::pair<int, std::string>> runs{{1, "noisy"}, {1, "large"}, {1, "target"}};
  for (const Method method : all_methods)
    for (const int format : {1, 2}) runs.emplace_back(format, to_string(method));
  for (const auto& run : runs) {
    const std::string& name = run.second;
    write("run", fixture(concat("format-", run.first, "/", name, ".ldgbm")));
    Solver solver = Solver::resume(path("run"));
    const Result stored = solver.result();
    const double least = -std::sqrt(2.0) * static_cast<double>(stored.x.size() - 1);
    solver.set_max_evaluations(20'000);
    solver.set_target_value(name == "large" ? std::optional(least + 0.3) : std::nullopt);
    const auto points =
        drive(solver, [&](Point x) { return problems::printed(kinked(x), name == "noisy" ? 6 : 17); });
    BOOST_REQUIRE(!points.empty());
    BOOST_TEST(solver.result().value - least < (name == "large" ? 0.3 : name == "noisy" ? 1e-3 : 1e-4), name);
    BOOST_TEST(solver.result().evaluations == stored.evaluations + points.size());
    if (solver.options().method == Method::ldgbm_plus)
      BOOST_TEST(kinked(points.front()) < 0.9 * stored.value, name << " went back to its start");
    BOOST_TEST(same(Solver::load(path("run")).result(), solver.result()));
  }
}

BOOST_AUTO_TEST_CASE(a_paused_run_with_outputs_goes_on_to_its_answer) {
  Solver solver = loaded(fixture("format-2/design-outstanding.ldgbm"));
  BOOST_TEST((solver.options().outputs == design_shape));
  drive_outputs(solver, design);
  BOOST_TEST(solver.status() == Status::converged);
  BOOST_TEST(std::abs(solver.result().value -
                      loaded(fixture("format-2/design-finished.ldgbm")).result().value) < 1e-4);
}

// Each is named, up to its first dot, after its run of output_runs.hpp.
BOOST_AUTO_TEST_CASE(a_run_of_format_3_goes_on_to_its_answer_under_any_revision) {
  std::size_t resumed = 0;
  for (OutputRun run : runs_of_every_kind()) {
    for (const std::string& name : stored_runs()) {
      if (name.substr(0, name.find('.')) != "format-3/" + run.name) continue;
      BOOST_TEST_INFO_SCOPE(name);
      run.options.max_evaluations = 5000;
      const Result fresh = minimize(run.f, run.start, run.options);
      const std::string bytes = fixture(name + ".ldgbm");
      for (const std::string& file : {bytes, of_unknown_revision(bytes)}) {
        Solver solver = loaded(file);
        require_as_stored(solver, name);
        BOOST_TEST((solver.options().domains == run.options.domains));
        solver.set_max_evaluations(run.options.max_evaluations);
        drive_outputs(solver, run.f);
        const Result result = solver.result();
        // The paper's methods stop anywhere along the edge of a region that fails.
        const double error = run.options.method == Method::ldgbm_plus ? 1e-3 : 0.1;
        BOOST_TEST(result.value <= fresh.value + error * (1 + std::abs(fresh.value)));
        BOOST_TEST(result.violation <= fresh.violation + 1e-6);
        BOOST_TEST(result.standard_errors.size() == (solver.options().uncertainty ? run.start.size() : 0));
      }
      ++resumed;
    }
  }
  BOOST_TEST(resumed == 20U);
}

BOOST_AUTO_TEST_CASE(a_bounded_run_goes_on_under_its_own_options) {
  const Numbers start{-0.5, 2, 1e-7, 0.3};
  Options options{.lower = {-1, 0.9, 0, 0.3}, .upper = {0.2, 3, 1, 0.3}, .line_points = 3};
  const Result fresh = minimize(kinked, start, options);
  write("run", fixture("format-1/bounded.ldgbm"));
  options.checkpoint = path("run");
  const Result resumed = minimize(kinked, start, options);
  BOOST_TEST(resumed.status == Status::converged);
  BOOST_TEST(std::abs(resumed.value - fresh.value) < 1e-5);
  BOOST_TEST(mentions(resumed.message, "after 40 evaluations this one went on from the best point"));
}

BOOST_AUTO_TEST_CASE(late_values_are_counted_and_the_run_finishes_with_or_without_them) {
  for (const Method method : all_methods) {
    for (const bool late : {true, false}) {
      const std::string name = concat("format-1/outstanding-", to_string(method));
      Solver solver = loaded(fixture(name + ".ldgbm"));
      std::uint64_t evaluations = solver.result().evaluations;
      for (const auto& [id, x] : late ? handed_out(name) : decltype(handed_out(name))()) {
        solver.tell(id, kinked(x));
        solver = loaded(saved(solver));
        BOOST_TEST(solver.result().evaluations == ++evaluations);
        BOOST_TEST(mentions(refusal([&, told = id] { solver.tell(told, 0); }), "already told"));
      }
      drive(solver, kinked);
      BOOST_TEST(solver.done());
      BOOST_TEST(solver.result().value + 5 * std::sqrt(2.0) < 1e-3, name);
      BOOST_TEST(solver.result().value == kinked(solver.result().x));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_late_value_without_its_point_is_never_the_result) {
  Solver solver = loaded(fixture("format-1/outstanding-ldgbm_plus.ldgbm"));
  const Result before = solver.result();
  solver.tell(43, -100);
  BOOST_TEST(solver.result().value == before.value);
  BOOST_TEST(mentions(solver.result().message, "a late value was lower"));
}

BOOST_AUTO_TEST_CASE(an_ended_run_asks_nothing_until_its_tolerance_is_tightened) {
  for (const Method method : all_methods) {
    Solver solver = loaded(fixture(concat("format-1/finished-", to_string(method), ".ldgbm")));
    const Result stored = solver.result();
    solver.set_max_evaluations(30'000);
    BOOST_TEST(!solver.ask());
    solver.set_tolerance(1e-11);
    BOOST_TEST(!drive(solver, kinked).empty(), to_string(method));
    BOOST_TEST(solver.result().value <= stored.value);
  }
}

BOOST_AUTO_TEST_CASE(a_queue_goes_on_with_its_history) {
  write("run", fixture("format-1/outstanding-ldgbm_plus.ldgbm"));
  const std::string history = fixture("format-1/outstanding-ldgbm_plus.csv");
  write("log.csv", history);
  const Outcome run = shell(R"sh(set -e
ldgbm tell run 45 7 --history log.csv
ldgbm ask run >point && ldgbm tell run "$(cut -d' ' -f1 point)" 8 --history log.csv
ldgbm tell run 43 9 --history log.csv
tail -n 3 log.csv | awk -F, '{ print $1, $2, $3, NF, $5 != "" }'; ldgbm status run --json)sh");
  BOOST_TEST(mentions(run.output, "45 45 7 10 0\n46 49 8 10 1\n47 43 9 10 0\n"));
  BOOST_TEST(mentions(run.output, "\"outstanding\":[47,48]"));
  BOOST_TEST(read("log.csv").starts_with(history));
}

BOOST_AUTO_TEST_CASE(a_paused_study_with_a_log_variable_goes_on_with_its_history) {
  shell(R"(cp -r "$SOURCE"/tests/cli/format-1 old && cp "$SOURCE"/tests/cli/format-1-paused/* old)");
  const auto stored = nlohmann::json::parse(read("old/status.json"));
  const auto now = nlohmann::json::parse(shell("ldgbm status old/study.toml --json").output);
  for (const char* key : {"status", "value", "x", "names", "evaluations"})
    BOOST_TEST(now[key] == stored[key]);
  const std::string history = read("old/log.csv");
  const Outcome run = shell("ldgbm run old/study.toml --json");
  BOOST_TEST(mentions(run.output, "target_reached"));
  BOOST_TEST(read("old/log.csv").starts_with(history));
  BOOST_TEST(static_cast<double>(std::ranges::count(read("old/log.csv"), '\n')) ==
             run.number("evaluations") + 1);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

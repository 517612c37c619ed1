#include <sys/resource.h>

#include <csignal>

#include "checkpoint/fixtures.hpp"
#include "fuzz/targets.hpp"
#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(files_suite, Sandbox)

namespace fs = std::filesystem;
const Numbers start{-0.5, 2};

BOOST_AUTO_TEST_CASE(a_cut_or_damaged_file_gives_a_true_earlier_state_or_an_error) {
  for (const Method method : all_methods) {
    std::vector<Result> states;
    {
      Solver solver(start, {.method = method, .checkpoint = path(concat(to_string(method)))});
      do states.push_back(solver.result());
      while (states.size() < 25 && !drive(solver, kinked, 1).empty());
      (void)solver.ask();  // so that the last record is of no value
    }
    const std::string bytes = read(concat(to_string(method)));
    std::uint64_t most_recovered = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
      std::string changed = bytes;
      changed[at] = static_cast<char>(changed[at] ^ (1 << at % 8));
      for (const std::string& damaged : {bytes.substr(0, at), changed}) {
        try {
          const Result result = loaded(damaged).result();
          BOOST_REQUIRE(same(result, states.at(result.evaluations)));
          BOOST_REQUIRE_GE(result.evaluations, most_recovered);
          most_recovered = result.evaluations;
        } catch (const CheckpointError&) {
          BOOST_REQUIRE_EQUAL(most_recovered, 0U);
        }
      }
    }
    BOOST_TEST(most_recovered == 24U);
  }
}

BOOST_AUTO_TEST_CASE(a_torn_file_resumes_to_the_same_result) {
  const Options options{.checkpoint = path("run")};
  {
    Solver solver(start, options);
    drive(solver, kinked, 30);
  }
  fs::resize_file(path("run"), fs::file_size(path("run")) - 3);
  const Result result = minimize(kinked, start, options);
  BOOST_TEST(same(result, minimize(kinked, start)));
  BOOST_TEST(mentions(result.message, "unreadable"));
}

BOOST_AUTO_TEST_CASE(an_unusable_file_is_named_and_left_alone) {
  std::string newer = saved(Solver(start));
  newer[8] = checkpoint::format_version + 1;
  BOOST_TEST(mentions(refusal<CheckpointError>([&] { (void)Solver::load(path("missing")); }),
                      "missing': No such file"));
  for (const auto& [bytes, cause] : {std::pair<std::string, const char*>("", "empty"),
                                     {"x,y\n1,2\n", "not an ldgbm checkpoint"},
                                     {newer, "newer"}}) {
    write("file", bytes);
    const std::string message =
        refusal<CheckpointError>([&] { Solver(start, {.checkpoint = path("file")}); });
    BOOST_TEST(mentions(message, cause));
    BOOST_TEST(mentions(message, path("file")));
    BOOST_TEST(read("file") == bytes);
  }
}

BOOST_AUTO_TEST_CASE(another_problem_is_refused) {
  Solver(start).save(path("run"));
  const std::string bytes = read("run");
  const auto refused = [&](const Numbers& x0, Options options) {
    options.checkpoint = path("run");
    return refusal([&] { const Solver solver(x0, options); });
  };
  BOOST_TEST(mentions(refused({1, 2, 3}, {}), "dimension is 2, not 3"));
  BOOST_TEST(mentions(refused({-0.5, 3}, {}), "x0[1] is 2, not 3"));
  BOOST_TEST(mentions(refused(start, {.method = Method::dgm}), "method"));
  BOOST_TEST(mentions(refused(start, {.upper = {9, 9}}), "upper[0]"));
  BOOST_TEST(mentions(refused(start, {.seed = 2}), "seed"));
  BOOST_TEST(read("run") == bytes);
}

BOOST_AUTO_TEST_CASE(a_run_that_failed_at_its_start_starts_again) {
  const Options options{.checkpoint = path("run")};
  BOOST_TEST(minimize([](Point) { return not_a_number; }, start, options).status == Status::failed);
  BOOST_TEST(same(minimize(kinked, start, options), minimize(kinked, start)));
}

BOOST_AUTO_TEST_CASE(a_full_disk_is_an_error_that_loses_nothing) {
  BOOST_TEST(
      mentions(refusal<CheckpointError>([&] { Solver(start).save(path("no/folder")); }), "No such file"));
  Solver solver(start, {.checkpoint = path("run")});
  drive(solver, kinked, 20);
  solver.save(path("copy"));
  const Batch batch = solver.ask_batch(1);

  rlimit usual{};
  ::getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tiny{100, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &tiny);
  const std::string telling =
      refusal<CheckpointError>([&] { solver.tell(batch.ids[0], kinked(batch.point(0))); });
  const std::string saving = refusal<CheckpointError>([&] { solver.save(path("copy")); });
  const std::string asking = refusal<CheckpointError>([&] { (void)solver.ask(); });
  ::setrlimit(RLIMIT_FSIZE, &usual);

  for (const std::string& message : {telling, saving, asking}) BOOST_TEST(mentions(message, "too large"));
  for (const char* name : {"run", "copy"}) BOOST_TEST(Solver::load(path(name)).result().evaluations == 20U);
  drive(solver, kinked);
  BOOST_TEST(same(Solver::load(path("run")).result(), minimize(kinked, start)));
}

BOOST_AUTO_TEST_CASE(the_file_does_not_grow_with_the_run) {
  Random random(1);
  Solver solver(random_numbers(30, random),
                {.method = Method::ldgbm, .tolerance = 0, .checkpoint = path("run")});
  for (int stretch = 0; stretch < 40; ++stretch) {
    BOOST_REQUIRE_EQUAL(drive(solver, kinked, 200).size(), 200U);
    BOOST_TEST(fs::file_size(path("run")) < 50'000U);
  }
}

BOOST_AUTO_TEST_CASE(a_replay_that_disagrees_goes_on_with_the_best_point_and_the_count) {
  {
    Solver solver(start, {.checkpoint = path("run")});
    drive(solver, kinked, 10);
    solver.save(path("run"));
    drive(solver, kinked, 20);
  }
  const Result before = Solver::load(path("run")).result();
  // As if another release had written it: the hash of the first point in the log is not ours.
  const std::string bytes = read("run");
  std::string forged = checkpoint::header();
  for (std::size_t k = 0; const std::string_view payload : checkpoint::split_records(bytes).payloads) {
    std::string changed(payload);
    if (k++ == 2) ++changed.at(24);
    forged += checkpoint::record(changed);
  }
  Solver solver = loaded(forged);
  BOOST_TEST(same(solver.result(), before));
  BOOST_TEST(mentions(solver.result().message, "went on from the best point"));
  const std::size_t more = drive(solver, kinked).size();
  BOOST_TEST(solver.result().evaluations == 30 + more);
  BOOST_TEST(solver.result().value + std::sqrt(2.0) < 1e-5);
}

BOOST_AUTO_TEST_CASE(mutated_files_of_each_format_with_right_checksums_never_crash) {
  std::vector<std::string> files{fixture("format-1/subgradients.ldgbm"), fixture("format-1/stalled.ldgbm")};
  for (const Method method : all_methods) {
    files.push_back(fixture(concat("format-1/", to_string(method), ".ldgbm")));
    write("run", fixture(concat("format-1/outstanding-", to_string(method), ".ldgbm")));
    Solver solver = Solver::resume(path("run"));
    drive(solver, kinked, 20);
    files.push_back(read("run"));
    files.push_back(saved(solver));
  }
  Random random(1);
  std::size_t accepted = 0;
  constexpr std::size_t rounds = 200;
  for (const std::string& bytes : files) {
    for (std::size_t round = 0; round < rounds; ++round) {
      std::string mutant = bytes;
      for (std::size_t edits = 1 + random.below(3); edits > 0; --edits) {
        const std::size_t at = random.below(mutant.size() - 8);
        const std::size_t kind = random.below(3);
        if (kind == 0) mutant[at] = static_cast<char>(random.bits());
        if (kind > 0) mutant.replace(at / 8 * 8, 8, 8, kind == 1 ? '\0' : '\xff');
      }
      accepted += exercise_checkpoint(mutant) ? 1 : 0;
    }
  }
  BOOST_TEST((accepted > rounds && accepted < rounds * files.size()), accepted);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

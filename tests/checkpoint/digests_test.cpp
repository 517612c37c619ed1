// A checkpoint replays only if its method asks the very same points. So every point that the methods ask on
// the benchmark sets goes into a digest, which is recorded for each revision.
#include <ldgbm/bench/sparse.hpp>
#include <ldgbm/problems/sparse.hpp>
#include <map>

#include "checkpoint/fixtures.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(digests_suite)

std::uint64_t revision_for(const Options& options) {
  std::uint64_t revision = 0;
  (void)with_section(saved(Solver({1.0}, options)), "method",
                     [&](const std::string& bytes) { checkpoint::Archive{bytes}(revision); });
  return revision;
}

// If this fails, raise the revision in modules/solver/src/catalogue.cpp, and replace the rows by those that
// it prints. A revision that was released never gets another digest.
void check_digest(const std::string& set, const Options& options, std::uint64_t digest) {
  static const std::map<std::pair<std::string, std::uint64_t>, std::uint64_t> recorded{
#include "checkpoint/digests.inc"
  };
  const auto row = recorded.find({set, revision_for(options)});
  BOOST_TEST((row != recorded.end() && row->second == digest),
             "{{\"" << set << "\", " << revision_for(options) << "}, " << digest << "U},");
}

template <class Case>
std::uint64_t digest_of(const std::vector<Case>& cases, const Options& options, bench::Rules rules = {}) {
  rules.digest = true;
  std::uint64_t digest = 0;
  for (const Case& task : cases)
    digest = support::mix(digest + bench::run_trial(task, options, rules).digest);
  return digest;
}

std::vector<problems::Problem> cases_up_to(const char* set, std::size_t max_n) {
  std::vector<problems::Problem> cases = bench::case_set(set, 1);
  std::erase_if(cases, [=](const problems::Problem& problem) { return problem.n() > max_n; });
  return cases;
}

BOOST_AUTO_TEST_CASE(the_default_method_asks_the_points_of_its_revision) {
  for (const char* set : {"paper", "jittered", "rotated", "families"})
    check_digest(set, {}, digest_of(cases_up_to(set, 50), {}, {.budget = 500}));
  check_digest("generated", {}, digest_of(cases_up_to("generated", 12), {}, {.budget = 500}));
  check_digest("six digits", {}, digest_of(cases_up_to("paper", 50), {}, {.budget = 500, .digits = 6}));
  check_digest("1000 variables", {}, digest_of(problems::scalable_problems(1000), {}, {.budget = 20}));
  check_digest("line points", {}, digest_of(cases_up_to("paper", 20), {.line_points = 8}));
}

BOOST_AUTO_TEST_CASE(so_does_it_with_outputs) {
  const Options with_outputs{.outputs = {.terms = 2}};
  for (const std::string_view set : bench::model_set_names) {
    std::vector<bench::ModelCase> cases = bench::model_set(set, 1);
    std::erase_if(cases, [](const bench::ModelCase& task) { return task.model.n() > 20; });
    check_digest(concat("outputs: ", set), with_outputs, digest_of(cases, {}));
  }
}

BOOST_AUTO_TEST_CASE(and_with_sparse_outputs) {
  std::vector<bench::TermsCase> cases = bench::terms_set("jittered", 1);
  std::erase_if(cases, [](const bench::TermsCase& task) { return task.model.n() > 50; });
  for (const problems::Structure structure : problems::all_structures)
    for (const Loss loss : {Loss::sum, Loss::max_abs})
      cases.push_back({"", problems::sparse_problem(structure, loss, 300, 1)});
  check_digest("outputs: sparse", {.outputs = {.terms = 2}}, digest_of(cases, {}));
}

BOOST_AUTO_TEST_CASE(and_on_rough_simulators) {
  using enum problems::RoughLimit;
  for (const auto& [limit, name] :
       {std::pair(none, "rough"), {measured, "rough, measured"}, {flag, "rough, binary"}}) {
    std::vector<bench::ModelCase> cases;
    for (std::uint64_t seed = 1; seed <= 20; ++seed)
      cases.push_back({problems::rough_simulator(seed, limit)});
    check_digest(name, {.outputs = cases.front().model.shape}, digest_of(cases, {}));
  }
}

BOOST_AUTO_TEST_CASE(the_papers_methods_ask_the_points_of_their_revisions) {
  for (const Method method : std::span(all_methods).subspan(1)) {
    const Options options{.method = method};
    check_digest(std::string(to_string(method)), options,
                 digest_of(cases_up_to("paper", 50), options, {.budget = 500}));
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

// How the Jacobian for the standard errors fits into a run.
#include <ldgbm/solver/front_end.hpp>
#include <set>

#include "fuzz/targets.hpp"
#include "support/fits.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(uncertainty_suite, Sandbox)

const Measurements measured(12);
const Simulator misses = measured.residuals();
const Numbers first_guess{1, 1, 1};
constexpr std::uint64_t most_added = 2 * 3 + 2;

std::vector<Options> kinds_of_run() {
  std::vector<Options> all(6, measured.options());
  all[1].starts = 3;
  all[2].domains = {Domain::integer(), Domain::real(), Domain::real()};
  all[3].lower = {0, 1, 1};
  all[3].upper = {9, 1, 9};
  all[4].outputs.loss = Loss::sum_of_abs;
  all[5].method = Method::lmbm;
  return all;
}

Options without_errors(Options options) {
  options.uncertainty = false;
  return options;
}

bool same_errors(const Result& a, const Result& b) {
  const auto alike = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  return same(a, b) && a.message == b.message &&
         std::ranges::equal(a.standard_errors, b.standard_errors, alike) &&
         std::ranges::equal(a.jacobian.storage(), b.jacobian.storage(), alike);
}

BOOST_AUTO_TEST_CASE(it_adds_at_most_2n_plus_2_new_points_after_the_same_run) {
  for (const Options& options : kinds_of_run()) {
    Solver plain(first_guess, without_errors(options));
    const std::vector<Numbers> before = drive_outputs(plain, misses);
    Solver solver(first_guess, options);
    BOOST_TEST(drive_outputs(solver, misses, before.size()) == before);
    BOOST_TEST(mentions(solver.result().message, "running after"));
    const std::vector<Numbers> added = drive_outputs(solver, misses);
    BOOST_TEST((!added.empty() && std::set(added.begin(), added.end()).size() == added.size()));
    BOOST_TEST(added.size() <= most_added);
    const Result result = solver.result();
    BOOST_TEST(result.status == plain.status());
    BOOST_TEST(result.standard_errors.size() == 3, result.message);
    BOOST_TEST((result.value <= plain.result().value && result.minima.front().x == result.x));
    BOOST_TEST(plain.result().jacobian.size() == 0);
  }
}

BOOST_AUTO_TEST_CASE(it_resumes_at_any_value_and_a_glance_shows_the_same_run) {
  for (Options options : kinds_of_run()) {
    const Result whole = minimize(misses, first_guess, options);
    options.checkpoint = path("run");
    std::filesystem::remove(path("run"));
    Solver solver(first_guess, options);
    drive_outputs(solver, misses, whole.evaluations - most_added - 3);
    while (const auto request = solver.ask()) {
      BOOST_TEST(same_errors(solver::FrontEnd::glance_at(path("run")).result(), solver.result()));
      BOOST_TEST(solver::FrontEnd::glance_at(path("run")).outstanding() == solver.outstanding());
      const std::string asked = read("run");
      solver.tell(request->id, misses(request->x));
      for (const std::string& bytes : {asked, read("run"), saved(solver)}) {
        Solver resumed = loaded(bytes);
        drive_outputs(resumed, misses);
        BOOST_TEST(same_errors(resumed.result(), whole));
      }
    }
    BOOST_TEST(same_errors(solver::FrontEnd::glance_at(path("run")).result(), whole));
  }
}

BOOST_AUTO_TEST_CASE(a_finished_run_gets_its_errors_later_and_the_budget_is_kept) {
  const Result whole = minimize(misses, first_guess, measured.options());
  Options options = measured.options();
  options.checkpoint = path("run");
  const Result plain = minimize(misses, first_guess, without_errors(options));
  options.max_evaluations = whole.evaluations - 1;
  const Result cramped = minimize(misses, first_guess, options);
  BOOST_TEST(same(cramped, plain));
  BOOST_TEST(mentions(cramped.message, "up to 8 more evaluations, for which the budget has no room"));
  ++options.max_evaluations;
  for (int again = 0; again < 2; ++again)
    BOOST_TEST(same_errors(minimize(misses, first_guess, options), whole));
  BOOST_TEST(minimize(misses, first_guess, without_errors(options)).standard_errors.size() == 0);
  BOOST_TEST(same_errors(minimize(misses, first_guess, options), whole));
}

BOOST_AUTO_TEST_CASE(a_run_that_is_reopened_meanwhile_loses_no_value) {
  const std::vector<std::function<void(Solver&)>> changes{[](Solver& solver) { solver.set_tolerance(1e-9); },
                                                          [](Solver& solver) { solver.set_starts(3); }};
  const Result whole = minimize(misses, first_guess, measured.options());
  for (const auto& change : changes) {
    for (const std::uint64_t left : {0, 5}) {
      Solver solver(first_guess, measured.options());
      drive_outputs(solver, misses, whole.evaluations - left);
      const Batch open = solver.ask_batch(2);
      change(solver);
      BOOST_TEST((!solver.done() && solver.result().standard_errors.size() == 0));
      solver = loaded(saved(solver));
      for (std::size_t k = 0; k < open.size(); ++k) solver.tell(open.ids[k], misses(open.point(k)));
      const std::uint64_t told = solver.progress().evaluations + drive_outputs(solver, misses).size();
      BOOST_TEST(solver.result().evaluations == told);
      BOOST_TEST(solver.result().standard_errors(1) == whole.standard_errors(1),
                 boost::test_tools::tolerance(1e-3));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_failure_among_its_points_costs_no_more_of_them) {
  const Result whole = minimize(misses, first_guess, measured.options());
  for (const double failure : {not_a_number, 1e30, 99999.0}) {
    for (std::uint64_t spoilt = whole.evaluations - most_added + 1; spoilt <= whole.evaluations; ++spoilt) {
      std::uint64_t calls = 0;
      const auto failing = [&](Point x) { return ++calls == spoilt ? Numbers(12, failure) : misses(x); };
      const Result fit = minimize(failing, first_guess, measured.options());
      BOOST_TEST(fit.evaluations == whole.evaluations);
      BOOST_TEST(fit.standard_errors(1) == whole.standard_errors(1), boost::test_tools::tolerance(1e-3));
    }
  }
  std::uint64_t calls = 0;
  const auto down = [&](Point x) {
    return ++calls + most_added > whole.evaluations ? Numbers(12, not_a_number) : misses(x);
  };
  BOOST_TEST(
      mentions(minimize(down, first_guess, measured.options()).message, "both sides of a variable failed"));
}

BOOST_AUTO_TEST_CASE(a_damaged_checkpoint_of_it_is_refused_or_harmless) {
  const std::uint64_t total = minimize(misses, first_guess, measured.options()).evaluations;
  std::size_t refused = 0;
  for (const std::uint64_t left : {0, 4}) {
    Solver solver(first_guess, measured.options());
    drive_outputs(solver, misses, total - left);
    const std::string bytes = saved(solver);
    for (std::size_t at = bytes.find("uncertainty"); at < bytes.find("activity"); at += 4) {
      std::string damaged = bytes;
      char& byte = damaged[at % 8 == 0 ? at : at + 3];  // the lowest or the highest of a word
      byte = static_cast<char>(byte ^ (at % 8 == 0 ? 1 : 0xc0));
      refused += exercise_checkpoint(damaged) ? 0 : 1;
    }
  }
  BOOST_TEST(refused > 20);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

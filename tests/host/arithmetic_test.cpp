// A host's traps, rounding mode and flushing neither change a run nor are changed by it.
#include <cfenv>
#include <cstring>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "support/common.hpp"
#include "support/output_runs.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {
BOOST_FIXTURE_TEST_SUITE(arithmetic_suite, Sandbox)

/// Calls `action` as a host would that rounds in that mode, flushes, and perhaps traps even an inexact
/// result. Returns whether it left all that, and the flags, as they were.
bool as_host(int rounding, bool traps, const std::function<void()>& action) {
  struct Restorer {
    ~Restorer() { std::fesetenv(FE_DFL_ENV); }
  } const restorer;
  std::fesetenv(FE_DFL_ENV);
  std::fesetround(rounding);
  if (traps) ::feenableexcept(FE_ALL_EXCEPT);
  const auto state = [] {
    std::vector<int> all{std::fegetround(), ::fegetexcept(), std::fetestexcept(FE_ALL_EXCEPT)};
#ifdef __x86_64__
    all.push_back(static_cast<int>(_mm_getcsr()));
#endif
    return all;
  };
#ifdef __x86_64__
  _mm_setcsr(_mm_getcsr() | 0x8040U);  // both kinds of flushing, as -ffast-math sets them
#endif
  const std::vector<int> before = state();
  action();
  return state() == before;
}

BOOST_AUTO_TEST_CASE(the_same_values_give_the_same_run_in_any_host) {
  for (const OutputRun& run : runs_of_every_kind()) {
    Solver plain(run.start, run.options);
    const std::vector<Numbers> points = drive_outputs(plain, run.f, 600);
    std::vector<Numbers> values;
    std::ranges::transform(points, std::back_inserter(values), run.f);

    for (const int rounding : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
      Options options = run.options;
      if (rounding == FE_UPWARD) options.checkpoint = path(run.name);
      std::size_t agreed = 0;
      Result result;
      const bool untouched = as_host(rounding, rounding != FE_DOWNWARD, [&] {
        Solver solver(run.start, options);
        for (; agreed < points.size(); ++agreed) {
          const auto request = solver.ask();
          if (!request || std::memcmp(request->x.data(), points[agreed].data(), request->x.size_bytes()) != 0)
            break;
          if (agreed == points.size() / 2) solver = loaded(saved(solver));
          if (agreed % 50 == 0) solver.set_tolerance(options.tolerance);
          if (values[agreed].size() == 1)
            solver.tell(request->id, values[agreed].front());
          else
            solver.tell(request->id, values[agreed]);
        }
        result = solver.result();
      });
      BOOST_TEST(untouched, run.name);
      BOOST_TEST(agreed == points.size(), run.name << " agreed for " << agreed);
      BOOST_TEST((same(result, plain.result()) && result.message == plain.result().message), run.name);
    }
  }
}

BOOST_AUTO_TEST_CASE(no_failure_or_refusal_traps) {
  for (const double failure :
       {std::numeric_limits<double>::signaling_NaN(), not_a_number, -not_a_number, infinity}) {
    for (const Outputs& shape : {Outputs{}, Outputs{.loss = Loss::sum_of_squares}}) {
      Solver solver({1.0, 2.0}, {.outputs = shape});
      drive(solver, l1, 1);
      std::string error;
      BOOST_TEST(as_host(FE_TONEAREST, true, [&] {
        solver.tell(solver.ask()->id, failure);
        solver.tell(solver.ask()->id, {failure});
        error = refusal([&] { solver.set_tolerance(failure); }) + refusal([&] { Solver({failure}); });
      }));
      BOOST_TEST(solver.result().failed_evaluations == 2U);
      BOOST_TEST((mentions(error, "tolerance") && mentions(error, "x0")));
    }
  }
}

BOOST_AUTO_TEST_CASE(the_hosts_own_functions_run_in_its_own_arithmetic) {
  std::vector<int> modes;
  const auto f = [&](Point x) { return modes.emplace_back(std::fegetround()), l1(x); };
  const auto watch = [&](const Progress&) { return modes.emplace_back(std::fegetround()), true; };
  Result result;
  (void)as_host(FE_UPWARD, false, [&] { result = minimize(f, {3, 4}, {.on_progress = watch}); });
  BOOST_TEST(modes.size() > result.evaluations);
  BOOST_TEST(modes == std::vector(modes.size(), FE_UPWARD));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(subgradients_suite)

/// Of `kinked`, which is chained-lq.
Numbers subgradient(Point x) {
  Numbers v(x.size());
  for (std::size_t i = 1; i < x.size(); ++i) {
    const double outside = x[i] * x[i] + x[i - 1] * x[i - 1] > 1 ? 2 : 0;
    v[i - 1] += outside * x[i - 1] - 1;
    v[i] += outside * x[i] - 1;
  }
  return v;
}

bool step(Solver& solver) {
  const auto request = solver.ask();
  if (request) solver.tell(request->id, kinked(request->x), subgradient(request->x));
  return request.has_value();
}

BOOST_AUTO_TEST_CASE(lmbm_solves_chained_lq_in_100000_variables) {
  const double optimum = -99'999 * std::sqrt(2.0);
  Solver solver(Numbers(100'000, -0.5), {.method = Method::lmbm,
                                         .max_evaluations = 1000,
                                         .target_value = optimum * (1 - 1e-4),
                                         .subgradients = true});
  while (step(solver)) {
  }
  BOOST_TEST(solver.status() == Status::target_reached);
}

BOOST_AUTO_TEST_CASE(subgradients_survive_a_checkpoint) {
  const Options options{.method = Method::lmbm, .scale = {1, 4, 1, 0.5}, .subgradients = true};
  Solver whole({0.1, -2.0, 3.0, 0.4}, options);
  Solver broken({0.1, -2.0, 3.0, 0.4}, options);
  while (step(whole)) {
    step(broken);
    broken = loaded(saved(broken));
  }
  BOOST_TEST(same(broken.result(), whole.result()));
  BOOST_TEST(whole.result().value == -3 * std::sqrt(2.0), boost::test_tools::tolerance(1e-4));
}

BOOST_AUTO_TEST_CASE(a_missing_or_bad_subgradient_is_refused) {
  BOOST_TEST(mentions(refusal([] { Solver({1.0}, {.subgradients = true}); }), "lmbm"));
  Solver solver({1.0, 2.0}, {.method = Method::lmbm, .subgradients = true});
  const std::uint64_t id = solver.ask_batch(1).ids.at(0);
  BOOST_TEST(mentions(refusal([&] { solver.tell(id, 1); }), "length of the subgradient is 0"));
  BOOST_TEST(mentions(refusal([&] { solver.tell(id, 1, Numbers{1, not_a_number}); }), "NaN"));
  solver.tell(id, not_a_number);
  BOOST_TEST(solver.status() == Status::failed);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

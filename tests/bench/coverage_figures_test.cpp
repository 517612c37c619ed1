#include "support/fits.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(coverage_figures_suite)

BOOST_AUTO_TEST_CASE(intervals_cover_the_truth_in_92_to_98_of_100_fits) {
  constexpr std::uint64_t fits = 500;
  const Curve saturation = [](Point x, double t) { return x[0] * t / (x[1] + t); };
  const Curve logistic = [](Point x, double t) { return x[0] / (1 + std::exp((x[1] - t) / x[2])) + x[3]; };
  for (const Loss loss : {Loss::sum_of_squares, Loss::sum_of_abs}) {
    for (const std::size_t count : {15, 40, 200}) {
      for (const auto& [curve, truth] :
           {std::pair(Curve(decay), true_decay), {saturation, {2, 0.7}}, {logistic, {2, 2.4, 0.5, 0.3}}}) {
        double covered = 0;
        for (std::uint64_t seed = 1; seed <= fits; ++seed) {
          const Measurements data(count, seed, curve, truth);
          Numbers start = truth;
          for (double& entry : start) entry *= 1.3;
          const Result fit = minimize(data.residuals(curve), start, data.options(loss));
          for (std::size_t j = 0; j < fit.intervals.shape(0); ++j)
            covered += fit.intervals(j, 0) <= truth[j] && truth[j] <= fit.intervals(j, 1) ? 1 : 0;
        }
        const double share = covered / static_cast<double>(fits * truth.size());
        BOOST_TEST_MESSAGE(to_string(loss)
                           << ", " << count << " data, n = " << truth.size() << ": " << share);
        BOOST_TEST((share >= 0.92 && share <= 0.98), share);
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test

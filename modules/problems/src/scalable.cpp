#include <boost/math/constants/constants.hpp>
#include <map>
#include <numeric>

#include "ldgbm/linalg/kernels.hpp"
#include "ldgbm/problems/sparse.hpp"
#include "terms.hpp"

namespace ldgbm::problems {
namespace {

std::function<double(Point)> mxhilb(std::size_t n) {
  std::vector<double> reciprocals(2 * n);
  for (std::size_t k = 0; k < reciprocals.size(); ++k) reciprocals[k] = 1 / static_cast<double>(k + 1);
  return [reciprocals](Point x) {
    std::vector<const double*> rows(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) rows[i] = &reciprocals[i];
    std::vector<double> products(x.size());
    const double* const point = x.data();
    linalg::dots(rows, {&point, 1}, x.size(), products);
    return linalg::max_abs(products);
  };
}

double chained_cb3_2(Point x) {
  return std::max({sum_of<cb_quartic>(x), sum_of<cb_distance>(x), sum_of<cb_exponential>(x)});
}

double active_faces(Point x) {
  return std::log1p(std::max(maxl(x), std::abs(std::accumulate(x.begin(), x.end(), 0.0))));
}

double chained_crescent_1(Point x) {
  return std::accumulate(x.begin() + 1, x.end(), 0.0) +
         std::abs(chained(x, [](double a, double b) { return circle(a, b - 1); }));
}

std::vector<double> alternating(std::size_t n, double odd, double even) {
  std::vector<double> x(n);
  for (std::size_t i = 0; i < n; ++i) x[i] = i % 2 == 0 ? odd : even;
  return x;
}

// It has no closed form. The formula for other sizes holds to 4e-4 from n = 50 up.
double chained_mifflin2_optimum(std::size_t n) {
  if (n == 2) return -1;
  if (n == 50) return -34.79518;
  if (n == 200) return -140.861;
  if (n == 1000) return -706.546;
  return 0.5605 - static_cast<double>(n) / boost::math::double_constants::root_two;
}

template <double (*Term)(double, double)>
Numbers links_of(Point x) {
  Numbers terms(x.size() - 1);
  for (std::size_t i = 0; i < terms.size(); ++i) terms[i] = Term(x[i], x[i + 1]);
  return terms;
}

Numbers squares_of(Point x) {
  Numbers terms(x.size());
  std::ranges::transform(x, terms.begin(), square);
  return terms;
}

}  // namespace

std::optional<Model> in_terms(const Problem& problem) {
  const std::map<std::string, Numbers (*)(Point)> known{
      {"P1", squares_of},       {"P3", links_of<lq>},       {"P4", links_of<cb3>},
      {"P7", links_of<brown2>}, {"P8", links_of<mifflin2>}, {"P10", links_of<crescent>}};
  const auto found = known.find(problem.id);
  if (found == known.end() || problem.name.ends_with("rotated")) return std::nullopt;
  const Outputs shape{problem.id == "P1" ? Loss::max : Loss::sum, found->second(problem.start).size()};
  return Model{.name = problem.name,
               .shape = shape,
               .outputs = found->second,
               .start = problem.start,
               .optimum = problem.optimum,
               .accuracy = problem.solved_below() - problem.optimum};
}

std::vector<Problem> scalable_problems(std::size_t n) {
  const auto links = static_cast<double>(n - 1);
  return {
      {"P1", "generalized-maxq", maxq, signed_ramp(n), 0, true},
      {"P2", "mxhilb", mxhilb(n), std::vector(n, 1.0), 0, true},
      {"P3", "chained-lq", sum_of<lq>, std::vector(n, -0.5), -links * boost::math::double_constants::root_two,
       true},
      {"P4", "chained-cb3-1", sum_of<cb3>, std::vector(n, 2.0), 2 * links, true},
      {"P5", "chained-cb3-2", chained_cb3_2, std::vector(n, 2.0), 2 * links, true},
      {"P6", "active-faces", active_faces, std::vector(n, 1.0), 0, false},
      {"P7", "brown2", sum_of<brown2>, alternating(n, -1, 1), 0, false},
      {"P8", "chained-mifflin2", sum_of<mifflin2>, std::vector(n, -1.0), chained_mifflin2_optimum(n), true,
       false},
      {"P9", "chained-crescent-1", chained_crescent_1, alternating(n, -1.5, 2), 0, false},
      {"P10", "chained-crescent-2", sum_of<crescent>, alternating(n, -1.5, 2), 0, false},
  };
}

}  // namespace ldgbm::problems

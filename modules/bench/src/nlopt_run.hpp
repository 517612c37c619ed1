#pragma once

#include <nlopt.h>

#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include "ldgbm/problems/problem.hpp"

namespace ldgbm::bench {

/// The peers have no notion of a failed evaluation, so they get a large value in its place.
inline double finite(double value) { return std::abs(value) < 1e100 ? value : 1e100; }

using Nlopt = std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)>;

/// An NLopt method with its default first step and the tightest tolerance. The local searches of MLSL stop
/// sooner.
inline Nlopt make_nlopt(nlopt_algorithm algorithm, std::size_t n) {
  Nlopt optimiser(nlopt_create(algorithm, static_cast<unsigned>(n)), nlopt_destroy);
  nlopt_srand(1);
  nlopt_set_xtol_rel(optimiser.get(), 1e-12);
  if (algorithm == NLOPT_G_MLSL_LDS) {
    const auto local = make_nlopt(NLOPT_LN_BOBYQA, n);
    nlopt_set_ftol_rel(local.get(), 1e-7);
    nlopt_set_xtol_rel(local.get(), 1e-7);
    nlopt_set_local_optimizer(optimiser.get(), local.get());
  }
  return optimiser;
}

/// Runs one until it stops or `over`, within the bounds if there are any.
template <class Objective, class Over>
void run_nlopt(nlopt_algorithm algorithm, std::vector<double> x, Objective f, Over over,
               problems::Point lower = {}, problems::Point upper = {}) {
  const auto owner = make_nlopt(algorithm, x.size());
  if (!lower.empty()) nlopt_set_lower_bounds(owner.get(), lower.data());
  if (!upper.empty()) nlopt_set_upper_bounds(owner.get(), upper.data());
  auto call = [&](problems::Point point) {
    const double value = f(point);
    if (over()) nlopt_force_stop(owner.get());
    return value;
  };
  const auto objective = [](unsigned n, const double* point, double*, void* data) {
    return (*static_cast<decltype(call)*>(data))({point, n});
  };
  nlopt_set_min_objective(owner.get(), objective, &call);
  double value = 0;
  nlopt_optimize(owner.get(), x.data(), &value);
}

}  // namespace ldgbm::bench

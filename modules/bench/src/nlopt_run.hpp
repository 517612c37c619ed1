#pragma once

#include <nlopt.h>

#include <functional>
#include <memory>
#include <vector>

#include "ldgbm/problems/problem.hpp"

namespace ldgbm::bench {

/// Runs an NLopt method with its default first step and the tightest tolerance, until it stops or `over`.
template <class Objective, class Over>
void run_nlopt(nlopt_algorithm algorithm, std::vector<double> x, Objective f, Over over) {
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> owner(
      nlopt_create(algorithm, static_cast<unsigned>(x.size())), nlopt_destroy);
  auto call = [&](problems::Point point) {
    const double value = f(point);
    if (over()) nlopt_force_stop(owner.get());
    return value;
  };
  const auto objective = [](unsigned n, const double* point, double*, void* data) {
    return (*static_cast<decltype(call)*>(data))({point, n});
  };
  nlopt_srand(1);
  nlopt_set_min_objective(owner.get(), objective, &call);
  nlopt_set_xtol_rel(owner.get(), 1e-12);
  double value = 0;
  nlopt_optimize(owner.get(), x.data(), &value);
}

}  // namespace ldgbm::bench

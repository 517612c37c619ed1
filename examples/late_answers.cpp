// A simulator that owns the main loop. It has four bays, and each job takes its own number of ticks,
// so values come back late and out of order. The run is the same as a serial one.
#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <ldgbm/ldgbm.hpp>
#include <optional>
#include <vector>

namespace {

struct Job {
  std::uint64_t id;
  std::vector<double> x;  // a copy: a request's view ends with the next ask or tell
  std::uint64_t ready_at;
};

// The largest error of a polynomial for exp(t) on [0, 1].
double worst_error(std::span<const double> c) {
  double worst = 0;
  for (int k = 0; k <= 50; ++k) {
    const double t = k / 50.0;
    worst = std::max(worst, std::abs(c[0] + t * (c[1] + t * (c[2] + t * c[3])) - std::exp(t)));
  }
  return worst;
}

}  // namespace

int main() {
  const std::vector<double> start(4, 1.0);
  ldgbm::Solver solver(start);
  std::array<std::optional<Job>, 4> bays;
  std::uint64_t tick = 0;
  for (; !solver.done(); ++tick) {
    for (std::optional<Job>& bay : bays) {
      if (bay && bay->ready_at <= tick) {
        solver.tell(bay->id, worst_error(bay->x));
        bay.reset();
      }
      // No request means that the solver is waiting for the other bays, or has finished.
      if (const auto request = bay ? std::nullopt : solver.ask())
        bay = Job{request->id, {request->x.begin(), request->x.end()}, tick + 1 + request->id * 7 % 5};
    }
  }

  const ldgbm::Result result = solver.result();
  const bool same = result.x == ldgbm::minimize(worst_error, start).x;
  std::cout << "worst error " << result.value << " after " << result.evaluations << " evaluations in " << tick
            << " ticks: " << (same ? "the same as" : "NOT") << " the serial run\n";
  return same ? 0 : 1;
}

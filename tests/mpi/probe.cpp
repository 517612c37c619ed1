// An objective that throws on one rank. Each rank prints what it was told, and then whether later runs, with
// one value and with outputs, were the serial ones. With an argument, it prints its `manners` instead.
#include <array>
#include <cmath>
#include <iostream>
#include <ldgbm/mpi.hpp>

std::string manners();

int main(int count, char** arguments) try {
  MPI_Init(&count, &arguments);
  if (count > 1) {
    std::cout << manners();
    return 0;
  }
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const auto f = [](std::span<const double> x) { return std::abs(x[0] - 1) + std::abs(x[1] - x[2]); };
  const auto throwing = [&](std::span<const double> x) {
    return rank == 2 ? throw std::domain_error("no licence") : f(x);
  };
  std::string line;
  try {
    ldgbm::minimize_mpi(throwing, {3, 2, 1}, {.checkpoint = "probe.ldgbm"});
  } catch (const std::exception& error) {
    line = error.what();
  }
  const ldgbm::Result result = ldgbm::minimize_mpi(f, {3, 2, 1}, {.checkpoint = "probe.ldgbm"});
  const ldgbm::Result serial = ldgbm::minimize(f, {3, 2, 1});
  const auto outputs = [](std::span<const double> x) {
    return std::array{x[0] + x[1], x[0] * x[0] + x[1] * x[1] - 2};
  };
  const ldgbm::Options limited{.outputs = {.inequalities = 1}, .uncertainty = true};
  const ldgbm::Result spread = ldgbm::minimize_mpi(outputs, {3, 2}, limited);
  const ldgbm::Result alone = ldgbm::minimize(outputs, {3, 2}, limited);
  const bool same_outputs = spread.outputs == alone.outputs && spread.violation == alone.violation &&
                            spread.jacobian.size() == 4 && spread.jacobian == alone.jacobian &&
                            spread.minima.size() == 1 && spread.minima.front().x == alone.x &&
                            spread.multipliers.size() == 1 && spread.multipliers == alone.multipliers;
  const bool same = same_outputs && result.x == serial.x && result.evaluations == serial.evaluations &&
                    result.message == serial.message;
  std::cout << line + (same ? ", same\n" : ", different\n");
  MPI_Finalize();
  return 0;
} catch (const std::exception&) {
  return 1;
}

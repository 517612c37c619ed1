// Evaluations on MPI ranks, with a checkpoint at rank 0: mpirun -n 9 cluster FILE
//
// Kill it at any time, and start it again on any number of ranks.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <ldgbm/mpi.hpp>
#include <string>
#include <thread>
#include <vector>

namespace {

double simulate(std::span<const double> x) {
  std::this_thread::sleep_for(std::chrono::milliseconds(1));  // the expensive part
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += std::abs(x[i] - (i == 0 ? 1 : 0.5 * x[i - 1] + 1));
  return sum;
}

}  // namespace

int main(int count, char** arguments) {
  MPI_Init(&count, &arguments);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  ldgbm::Options options;
  if (count > 1) options.checkpoint = arguments[1];
  options.line_points = 4;  // part of the problem: it must stay the same when the number of ranks changes
  int code = 0;
  try {
    const ldgbm::Result result = ldgbm::minimize_mpi(simulate, std::vector(16, 0.0), options);
    if (rank == 0)
      std::printf("%s at %.17g after %s evaluations\n", std::string(to_string(result.status)).c_str(),
                  result.value, std::to_string(result.evaluations).c_str());
  } catch (const std::exception& error) {
    if (rank == 0) std::fprintf(stderr, "%s\n", error.what());
    code = 1;
  }
  MPI_Finalize();
  return code;
}

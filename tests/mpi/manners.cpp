// Watches minimize_mpi through MPI's profiling interface, in which a program's own MPI_X stands before
// PMPI_X.
#include <algorithm>
#include <chrono>
#include <filesystem>
#include <ldgbm/mpi.hpp>
#include <string>
#include <thread>

namespace {

long probes = 0;
bool out_of_communicators = false;

long threads() { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); }

double slow(std::span<const double> x) {
  std::this_thread::sleep_for(std::chrono::milliseconds(30));
  return x[0] * x[0];
}

std::string refusal(MPI_Comm communicator) try {
  ldgbm::minimize_mpi(slow, {1}, {}, communicator);
  return "; no error";
} catch (const std::exception& error) {
  const std::string message = error.what();
  return "; " + message.substr(0, message.find(':'));
}

}  // namespace

int MPI_Iprobe(int source, int tag, MPI_Comm comm, int* flag, MPI_Status* status) {
  ++probes;
  return PMPI_Iprobe(source, tag, comm, flag, status);
}

int MPI_Probe(int /*source*/, int /*tag*/, MPI_Comm /*comm*/, MPI_Status* /*status*/) {
  return MPI_ERR_OTHER;  // it would spin
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm* newcomm) {
  return out_of_communicators ? MPI_ERR_INTERN : PMPI_Comm_dup(comm, newcomm);
}

std::string manners() {
  constexpr long evaluations = 20;
  constexpr long most_probes = 20'000;  // for each: a spin would make ten times as many
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const long before = threads();
  long most = before;
  const auto count_threads = [&](const ldgbm::Progress&) { return (most = std::max(most, threads())) > 0; };
  ldgbm::minimize_mpi(
      slow, {1},
      {.max_evaluations = evaluations, .checkpoint = std::to_string(size), .on_progress = count_threads});
  std::string line = std::to_string(most - before) + " new threads; " +
                     (probes < evaluations * most_probes ? "slept" : "spun");

  line += refusal(MPI_COMM_NULL);
  out_of_communicators = true;
  line += refusal(MPI_COMM_WORLD);
  MPI_Finalize();
  return line + refusal(MPI_COMM_WORLD) + "\n";
}

#include "ranks.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <string>
#include <thread>

namespace ldgbm::mpi {
namespace {

using namespace std::chrono_literals;

// A wait spins at first, for quick functions. Then each sleep is a share of the wait so far, which bounds the
// share of time that is lost.
constexpr std::chrono::nanoseconds spinning = 200us;
constexpr int waits_per_sleep = 50;
constexpr std::chrono::nanoseconds longest_sleep = 10ms;

}  // namespace

Ranks::Ranks(MPI_Comm communicator) {
  int flag = 0;
  check("MPI_Initialized", MPI_Initialized(&flag));
  if (flag == 0) throw std::invalid_argument("minimize_mpi was called before MPI_Init");
  check("MPI_Finalized", MPI_Finalized(&flag));
  if (flag != 0) throw std::invalid_argument("minimize_mpi was called after MPI_Finalize");
  if (communicator == MPI_COMM_NULL) throw std::invalid_argument("the communicator is MPI_COMM_NULL");
  check("MPI_Comm_test_inter", MPI_Comm_test_inter(communicator, &flag));
  if (flag != 0) throw std::invalid_argument("the communicator joins two groups, but must be of one");
  check("MPI_Comm_size", MPI_Comm_size(communicator, &size_));
  check("MPI_Comm_rank", MPI_Comm_rank(communicator, &own_));
  check("MPI_Comm_dup", MPI_Comm_dup(communicator, &copy_));
}

// Freeing it is collective, and after an error the others may never come to that.
Ranks::~Ranks() {
  if (!broken_) MPI_Comm_free(&copy_);
}

MPI_Status Ranks::await(const std::function<void()>& meanwhile) const {
  const auto began = std::chrono::steady_clock::now();
  while (true) {
    MPI_Status status;
    int arrived = 0;
    // A probe may take a message in, and only the next one report it.
    for (int probe = 0; probe < 2 && arrived == 0; ++probe)
      check("MPI_Iprobe", MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, copy_, &arrived, &status));
    if (arrived != 0) return status;
    const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - began;
    if (waited < spinning) continue;
    meanwhile();
    std::this_thread::sleep_for(std::min(waited / waits_per_sleep, longest_sleep));
  }
}

void Ranks::check(const char* call, int code) const {
  if (code == MPI_SUCCESS) return;
  broken_ = true;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  const bool known = MPI_Error_string(code, text.data(), &length) == MPI_SUCCESS;
  throw Error(std::string(call) + " failed: " + (known ? text.data() : std::to_string(code)));
}

}  // namespace ldgbm::mpi

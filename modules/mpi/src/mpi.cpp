#include "ldgbm/mpi.hpp"

#include <array>
#include <exception>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace ldgbm::detail {
namespace {

constexpr int point_tag = 1;  // rank 0 to a worker; an empty point means stop
constexpr int value_tag = 2;
constexpr int outputs_tag = 3;
constexpr int error_tag = 4;

/// The first thing that went wrong on this rank, or that it heard of.
struct Trouble {
  std::exception_ptr own;
  std::string message;

  /// Call it from a catch block.
  void note() {
    if (!message.empty()) return;
    own = std::current_exception();
    message = "the parallel run failed: ";
    try {
      throw;
    } catch (const std::exception& error) {
      message += error.what();
    } catch (...) {
      message += "an exception of unknown type";
    }
  }
};

template <class Container>
void receive(Container& data, MPI_Datatype type, const MPI_Status& status, MPI_Comm ranks) {
  int count = 0;
  MPI_Get_count(&status, type, &count);
  data.resize(static_cast<std::size_t>(count));
  MPI_Recv(data.data(), count, type, status.MPI_SOURCE, status.MPI_TAG, ranks, MPI_STATUS_IGNORE);
}

template <class Container>
void broadcast(Container& data, MPI_Datatype type, MPI_Comm ranks) {
  auto length = static_cast<int>(data.size());
  MPI_Bcast(&length, 1, MPI_INT, 0, ranks);
  data.resize({static_cast<std::size_t>(length)});
  MPI_Bcast(data.data(), length, type, 0, ranks);
}

void broadcast(Result& result, MPI_Comm ranks) {
  std::array<std::uint64_t, 4> counts{result.evaluations, result.failed_evaluations, result.iterations,
                                      static_cast<std::uint64_t>(result.status)};
  MPI_Bcast(counts.data(), counts.size(), MPI_UINT64_T, 0, ranks);
  result.evaluations = counts[0];
  result.failed_evaluations = counts[1];
  result.iterations = counts[2];
  result.status = static_cast<Status>(counts[3]);
  for (Vector* vector : {&result.x, &result.outputs, &result.multipliers})
    broadcast(*vector, MPI_DOUBLE, ranks);
  for (double* number : {&result.value, &result.violation, &result.stationarity, &result.radius})
    MPI_Bcast(number, 1, MPI_DOUBLE, 0, ranks);
  broadcast(result.message, MPI_CHAR, ranks);
}

void send(double value, MPI_Comm ranks) { MPI_Send(&value, 1, MPI_DOUBLE, 0, value_tag, ranks); }

void send(const std::vector<double>& outputs, MPI_Comm ranks) {
  MPI_Send(outputs.data(), static_cast<int>(outputs.size()), MPI_DOUBLE, 0, outputs_tag, ranks);
}

void serve(const Objective& f, MPI_Comm ranks, Trouble& trouble) {
  std::vector<double> x;
  while (true) {
    MPI_Status status;
    MPI_Probe(0, point_tag, ranks, &status);
    receive(x, MPI_DOUBLE, status, ranks);
    if (x.empty()) return;
    try {
      std::visit([ranks](const auto& numbers) { send(numbers, ranks); }, f(x));
    } catch (...) {
      trouble.note();
      MPI_Send(trouble.message.data(), static_cast<int>(trouble.message.size()), MPI_CHAR, 0, error_tag,
               ranks);
    }
  }
}

/// Rank 0: gives a point to each idle worker, then waits for any one answer.
class Coordinator {
 public:
  Coordinator(Solver& solver, MPI_Comm ranks, int size, Trouble& trouble)
      : solver_(solver), ranks_(ranks), ids_(static_cast<std::size_t>(size)), trouble_(trouble) {
    for (int rank = size - 1; rank > 0; --rank) idle_.push_back(rank);
  }

  void run() {
    do {
      try {
        if (busy()) collect();
        if (trouble_.message.empty()) hand_out();
      } catch (...) {
        trouble_.note();
      }
    } while (busy());
  }

 private:
  [[nodiscard]] bool busy() const { return idle_.size() + 1 < ids_.size(); }

  void hand_out() {
    while (!idle_.empty()) {
      const auto request = solver_.ask();
      if (!request) return;
      ids_[static_cast<std::size_t>(idle_.back())] = request->id;
      MPI_Send(request->x.data(), static_cast<int>(request->x.size()), MPI_DOUBLE, idle_.back(), point_tag,
               ranks_);
      idle_.pop_back();
    }
  }

  void collect() {
    MPI_Status status;
    MPI_Probe(MPI_ANY_SOURCE, MPI_ANY_TAG, ranks_, &status);
    idle_.push_back(status.MPI_SOURCE);
    if (status.MPI_TAG == error_tag) {
      std::string message;
      receive(message, MPI_CHAR, status, ranks_);
      if (trouble_.message.empty()) trouble_.message = message;
      return;
    }
    std::vector<double> numbers;
    receive(numbers, MPI_DOUBLE, status, ranks_);
    tell(solver_, ids_[static_cast<std::size_t>(status.MPI_SOURCE)],
         status.MPI_TAG == value_tag ? Answer(numbers.front()) : Answer(std::move(numbers)));
  }

  Solver& solver_;
  MPI_Comm ranks_;
  std::vector<std::uint64_t> ids_;  // of the point at each rank
  std::vector<int> idle_;
  Trouble& trouble_;
};

}  // namespace

Result minimize_mpi(const Objective& f, const Start& x0, const Options& options, MPI_Comm communicator) {
  int initialised = 0;
  MPI_Initialized(&initialised);
  if (initialised == 0) throw std::invalid_argument("minimize_mpi was called before MPI_Init");
  int size = 0;
  int rank = 0;
  MPI_Comm_size(communicator, &size);
  MPI_Comm_rank(communicator, &rank);
  if (size == 1) {
    Solver alone(x0, options);
    run_parallel(alone, f, 1);
    return alone.result();
  }

  MPI_Comm ranks = MPI_COMM_NULL;  // a copy, so that our messages never meet the caller's
  MPI_Comm_dup(communicator, &ranks);
  Trouble trouble;
  Result result;
  if (rank == 0) {
    try {
      Solver solver(x0, options);
      Coordinator(solver, ranks, size, trouble).run();
      result = solver.result();
    } catch (...) {
      trouble.note();
    }
    for (int worker = 1; worker < size; ++worker) MPI_Send(nullptr, 0, MPI_DOUBLE, worker, point_tag, ranks);
  } else {
    serve(f, ranks, trouble);
  }
  broadcast(trouble.message, MPI_CHAR, ranks);
  broadcast(result, ranks);
  MPI_Comm_free(&ranks);
  if (trouble.own) std::rethrow_exception(trouble.own);
  if (!trouble.message.empty()) throw std::runtime_error(trouble.message);
  return result;
}

}  // namespace ldgbm::detail

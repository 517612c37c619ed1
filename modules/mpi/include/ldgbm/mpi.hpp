#pragma once

#include <mpi.h>

#include <span>

#include "ldgbm/parallel.hpp"

namespace ldgbm {

namespace detail {

Result minimize_mpi(const Objective& f, const Start& x0, const Options& options, MPI_Comm communicator);

}  // namespace detail

/// `minimize`, with the evaluations spread over MPI ranks. Every rank of the communicator calls it, between
/// MPI_Init and MPI_Finalize, and gets the result. Rank 0 runs the solver and writes the checkpoint: only its
/// `x0` and `options` count, and it evaluates only if it is alone. The number of ranks does not change the
/// run.
///
/// If `f` or the solver throws, the evaluations under way are finished and told, and then every rank throws:
/// the original exception where it arose, and a std::runtime_error with its message elsewhere.
/// If the communicator's handler lets an MPI call return an error, that rank throws std::runtime_error at
/// once, and should abort the job. It starts no thread, so MPI_THREAD_SINGLE will do.
template <class Objective>
Result minimize_mpi(Objective&& f, const Start& x0, const Options& options = {},
                    MPI_Comm communicator = MPI_COMM_WORLD) {
  return detail::minimize_mpi([&f](std::span<const double> x) { return detail::evaluate(f, x); }, x0, options,
                              communicator);
}

}  // namespace ldgbm

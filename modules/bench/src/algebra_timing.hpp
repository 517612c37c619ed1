#pragma once

/// The costs of the subproblems in large problems.
namespace ldgbm::bench {

/// With and without the blocked kernels and the other short cuts for large subproblems.
void time_dense();

/// How the time, the memory and the checkpoint grow along a chain.
void time_sparse();

}  // namespace ldgbm::bench

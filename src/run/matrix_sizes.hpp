// Works out the sizes of a plan's sparse PETSc matrices without building them, for the estimates of
// memory and run time.
#pragma once

#include "run/plan.hpp"

namespace tightrope {

/// The size of one rank's block of a matrix. The counts are doubles, so that they cannot overflow
/// for a plan that is far too large.
struct MatrixSize {
  /// One block of the kind `rates` stands for all matrices of a rate network together.
  enum class Kind { projection, wiring, rates } kind;
  double rows = 0;
  double columns = 0;
  double entries = 0;      // an upper bound
  double entry_bytes = 0;  // the peak memory, with indices and buffers, over `entries`
};

/// Returns the blocks of the rank that holds the most neurons, in a job with `ranks` ranks.
/// Projections in factored storage have no such block.
std::vector<MatrixSize> matrix_sizes(const Plan& plan, size_t ranks);

/// The most neurons that any rank holds when `neurons` are divided among `ranks` ranks.
inline size_t largest_share(size_t neurons, size_t ranks) {
  return share_of(neurons, 0, ranks).size();
}

}  // namespace tightrope

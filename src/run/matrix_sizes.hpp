// The sizes of a plan's sparse PETSc matrices, worked out without building them.
#pragma once

#include "run/plan.hpp"

namespace tightrope {

/// One rank's block of a matrix. The numbers are doubles, since a plan that is too large must not
/// make them overflow.
struct MatrixSize {
  enum class Kind { projection, wiring, rates } kind;  // `rates` stands for all of a rate network's
  double rows = 0;
  double columns = 0;
  double entries = 0;      // an upper bound
  double entry_bytes = 0;  // at the peak, with what is held beside each entry
};

/// The blocks of the fullest of `ranks` ranks. Factored projections have none.
std::vector<MatrixSize> matrix_sizes(const Plan& plan, size_t ranks);

/// How many of `neurons` the fullest rank holds.
inline size_t largest_share(size_t neurons, size_t ranks) {
  return share_of(neurons, 0, ranks).size();
}

}  // namespace tightrope

// Finds the ranks and the memory that a job has, so that a run that cannot fit is refused early.
#pragma once

#include <limits>

#include "parallel/communicator.hpp"

namespace tightrope {

/// The resources of a job. All its nodes are assumed to be like the node of rank 0.
struct Machine {
  size_t ranks = 1;  // in the whole job
  size_t ranks_on_node = 1;
  double memory = 0;  // bytes on the node: the least of its RAM and the job's limits
};

/// Collective. Every rank gets the same answer.
Machine inspect_machine(const Communicator& communicator);

/// A job of this many ranks on nodes of any size, for which a dry run makes its estimates.
inline Machine imagined_machine(size_t ranks) {
  return {ranks, 1, std::numeric_limits<double>::infinity()};
}

}  // namespace tightrope

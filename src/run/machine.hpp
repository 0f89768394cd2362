// Finds out what a job has to run on.
#pragma once

#include "parallel/communicator.hpp"

namespace tightrope {

/// All nodes of a job are taken to be like that of rank 0.
struct Machine {
  size_t ranks = 1;
  size_t ranks_on_node = 1;
  double memory = 0;  // bytes on the node: the least of its RAM and the job's limits
};

/// Collective. Every rank gets the same answer.
Machine inspect_machine(const Communicator& communicator);

}  // namespace tightrope

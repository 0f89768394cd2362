#pragma once

#include "run/plan.hpp"

namespace tightrope {

/// The bytes that the fullest of `ranks` ranks needs.
double memory_per_rank(const Plan& plan, size_t ranks);

/// A guess at the time that it takes, in neuron-steps.
double cost_of(const Plan& plan);

/// What a job has. All its nodes are taken to be like that of rank 0.
struct Machine {
  size_t ranks = 1;
  size_t ranks_on_node = 1;
  double memory = 0;  // bytes on the node: the least of its RAM and the job's limits
};

/// Collective.
Machine inspect_machine(const Communicator& communicator);

/// Throws InputError if the memory or PETSc's indices cannot hold the plan.
void check_fit(const Plan& plan, const Machine& machine);

std::string format_bytes(double bytes);

}  // namespace tightrope

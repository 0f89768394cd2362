// Estimates the memory of a run, and refuses one that cannot fit before anything is allocated.
#pragma once

#include "run/machine.hpp"
#include "run/plan.hpp"

namespace tightrope {

/// The bytes that the fullest of `ranks` ranks needs.
double memory_per_rank(const Plan& plan, size_t ranks);

/// Throws InputError if the machine's memory or PETSc's indices cannot hold the plan.
void check_fit(const Plan& plan, const Machine& machine);

/// As in "1.25 GB".
std::string format_bytes(double bytes);

}  // namespace tightrope

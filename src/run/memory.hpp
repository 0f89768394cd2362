// Estimates the memory of a run, and refuses one that cannot fit before anything is allocated.
#pragma once

#include "run/machine.hpp"
#include "run/plan.hpp"

namespace tightrope {

/// Estimates the bytes needed by the rank that holds the most neurons, among `ranks` ranks.
double memory_per_rank(const Plan& plan, size_t ranks);

/// Throws InputError if the machine's memory or PETSc's indices cannot hold the plan.
void check_fit(const Plan& plan, const Machine& machine);

/// Formats a size to three digits, as in "1.25 GB".
std::string format_bytes(double bytes);

}  // namespace tightrope

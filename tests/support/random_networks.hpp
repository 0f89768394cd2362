// Seeded random networks that use every part of the Network struct, for property tests.
#pragma once

#include "run/plan.hpp"

namespace tightrope {

/// A small spiking network that meets every invariant, and runs for 80 steps.
Network random_network(uint64_t seed);

/// Checks a network and makes its plan with every recorder on, as if a model had built it. The
/// seed chooses among the kinds of storage and search that the network allows.
Plan plan_of(const Network& network);

}  // namespace tightrope

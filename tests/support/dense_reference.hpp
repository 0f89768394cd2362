// A slow, plain implementation of the predictive network, against which tests check the engine.
#pragma once

#include <set>

#include "support/runs.hpp"

namespace tightrope {

/// The presynaptic neurons of `target`, other than itself, in a network with that in-degree.
std::set<size_t> plain_sources(uint64_t seed, size_t neurons, size_t degree, size_t target);

/// The predictive network written straight from the paper's equations, with N × N matrices and a
/// product with the filtered spikes in every step. It takes its parameters from the plan's INI
/// text, and shares with the engine only the kernels, the input and the Gaussian numbers.
/// Its Poisson neurons draw from the standard library, for ± kernels in one dimension.
Outcome dense_reference(const Plan& plan);

}  // namespace tightrope

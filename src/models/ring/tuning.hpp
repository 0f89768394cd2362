// The steps by which `tightrope tune` finds the weights that give a spiking ring a field size.
#pragma once

#include <functional>

#include "models/ring/weights.hpp"

namespace tightrope {

/// Returns `values` with the ring's weights and drives written out, and with the net excitation
/// between features multiplied by `factor`.
Values with_scaled_excitation(Values values, const Settings& settings, const RingWeights& weights,
                              double factor);

/// Returns a factor for which `size_at`, the simulated field size, is within `tolerance` of
/// `wanted`. `size_at` gives infinity where the activity runs away. Throws RunError if no try comes
/// that near.
double search_excitation(const std::function<double(double)>& size_at, double wanted,
                         double tolerance);

/// INI comments on the neuron's transfer function and on the analytical weights.
std::string describe_theory(const Settings& settings, const RingWeights& weights);

}  // namespace tightrope

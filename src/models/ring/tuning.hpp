// The steps by which `tightrope tune` finds the weights that give a spiking ring its field size.
#pragma once

#include <functional>

#include "models/ring/weights.hpp"

namespace tightrope {

/// Returns `values` with the ring's weights and drives written out, and with the net excitation
/// between features multiplied by `factor`.
Values with_scaled_excitation(Values values, const Settings& settings, const RingWeights& weights,
                              double factor);

/// Returns a factor for `with_scaled_excitation` at which the field size is within `tolerance` of
/// `wanted`. `size_at` simulates the ring at a factor and returns its field size, or infinity if
/// the activity runs away. Throws RunError if no attempt comes that close.
double search_excitation(const std::function<double(double)>& size_at, double wanted,
                         double tolerance);

/// Returns INI comment lines that show the neuron's transfer function, its threshold-linear fit,
/// and the given weights and drives.
std::string describe_theory(const Settings& settings, const RingWeights& weights);

}  // namespace tightrope

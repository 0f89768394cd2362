// Closed forms for the cooperative rate networks of Züge et al. (2025), S1 Appendix. A field is the
// stationary response to an input at one neuron, and falls by the factor γ from neuron to neuron.
#pragma once

#include <cmath>
#include <cstddef>

#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// The distance between two positions on a ring of `size` positions, by the shorter way.
inline size_t ring_distance(size_t a, size_t b, size_t size) {
  const size_t apart = a > b ? a - b : b - a;
  return apart < size - apart ? apart : size - apart;
}

/// γ = exp(−1/d) for a field of size n = 2d + 1.
inline double field_decay(double field_size) { return std::exp(-2 / (field_size - 1)); }

/// The weight w = 1/(γ + 1/γ) from each of two neighbours that gives a field with the decay γ.
inline double neighbour_weight(double gamma) { return 1 / (gamma + 1 / gamma); }

/// The inverse of `neighbour_weight`: γ for a weight of at most 1/2.
inline double decay_of_weight(double weight) {
  return 2 * weight / (1 + std::sqrt(1 - 4 * weight * weight));
}

/// The field at a distance on a ring of `size` neurons. It is γ^distance summed over all paths, in
/// both directions and with any number of full turns.
double ring_field(double gamma, size_t distance, size_t size);

/// The stationary response of a side × side torus to a unit input, with `weight` from each of four
/// neighbours and a feedforward weight of 1. Rows and columns are the distances along the two axes,
/// from 0 to `reach`.
Matrix torus_field(double weight, size_t side, size_t reach);

/// The decay rate, in units of 1/τ, of the Fourier mode numbered `mode` on a ring with `weight`
/// from each neighbour (eqs. S9 and S11).
double mode_rate(double weight, size_t mode, size_t size);

/// Returns (τ_lag/τ)·w_bal at the critical balance (eq. S43), where the response is fastest without
/// oscillating. `lag` is τ_lag/τ_resp, with the response time τ_resp of the network without
/// inhibition.
double critical_balance(double lag);

/// The response time at the critical balance, in units of τ_lag, for the same `lag` (eq. S46).
double critical_response_time(double lag);

}  // namespace tightrope

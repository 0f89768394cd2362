#pragma once

// Closed forms for the cooperative rate networks of Züge et al. (2025), S1 Appendix.
#include <cmath>
#include <cstddef>

#include "tightrope/core/matrix.hpp"

namespace tightrope {

inline size_t ring_distance(size_t a, size_t b, size_t size) {
  const size_t apart = a > b ? a - b : b - a;
  return apart < size - apart ? apart : size - apart;
}

/// γ = exp(−1/d) for a field of size n = 2d + 1.
inline double field_decay(double field_size) { return std::exp(-2 / (field_size - 1)); }

/// The weight from each of two neighbours that gives such a field, and its inverse.
inline double neighbour_weight(double gamma) { return 1 / (gamma + 1 / gamma); }
inline double decay_of_weight(double weight) {
  return 2 * weight / (1 + std::sqrt(1 - 4 * weight * weight));
}

/// γ^distance, summed over all the ways round a ring.
double ring_field(double gamma, size_t distance, size_t size);

/// The stationary response of a torus to a unit input, with `weight` from each of four neighbours
/// and a feedforward weight of 1. It sums the eigenmodes along one axis. Rows and columns are the
/// distances along the two axes, from 0 to `reach`.
Matrix torus_field(double weight, size_t side, size_t reach);

/// The decay rate of a ring's eigenmode, in 1/τ (eqs. S9 and S11).
double mode_rate(double weight, size_t mode, size_t size);

/// (τ_lag/τ)·w_bal at the critical balance (eq. S43), for `lag` = τ_lag/τ_resp.
double critical_balance(double lag);

/// The response time there, in τ_lag (eq. S46).
double critical_response_time(double lag);

}  // namespace tightrope

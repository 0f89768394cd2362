// The description of a network of linear rate neurons, which a model puts in Network::rates.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// A sparse weight matrix with a row for each target neuron. A function gives the rows, so that
/// each rank builds only its own.
struct Rows {
  using Entries = std::vector<std::pair<size_t, double>>;  // pairs of a column and a weight

  /// Appends a row's entries, in any order. Entries with the same column are added up.
  std::function<void(size_t row, Entries& entries)> append;

  /// The largest number of different columns in a row, for the memory estimate. 0 means that there
  /// is no matrix; any other width needs `append`.
  size_t width = 0;
};

/// An input r that is 1 at one neuron in the steps start, ..., stop − 1, and otherwise 0.
struct PointInput {
  size_t neuron = 0;
  uint64_t start = 0;
  uint64_t stop = 0;
};

/// Linear rate neurons (Züge et al. 2025) with activity x, input r, adaptation u and inhibitory
/// activity x_I:
///
///   dx/dt = leak·(−x − a·u + (1 + a)(W·x + W_ff·r) + W_bal·(x − x_I))
///   du/dt = (x − u)/τ_SFA,  and x_I(t) = x(t − lag)  or  dx_I/dt = (x − x_I)/τ_I
///
/// Here x is the neurons' activity, and not the target signal. The weights have no unit. u and x_I
/// start from 0. The three rates of decay must be below 1/dt.
struct RateNetwork {
  size_t size = 0;   // the number of neurons, 1 or more
  double leak = 0;   // 1/τ, in 1/s
  Rows recurrent;    // W, size × size; optional
  Rows feedforward;  // W_ff, with J columns, or `size` columns where J is 0; required
  Rows balance;      // W_bal, size × size; optional

  double adaptation = 0;       // a
  double adaptation_rate = 0;  // 1/τ_SFA, in 1/s
  uint64_t lag = 0;            // the delay of x_I in steps; 0 if x_I follows x with τ_I instead
  double inhibition_rate = 0;  // 1/τ_I, in 1/s; leave it at 0 if there is a lag

  // For a network without a target signal (J = 0). r is `input`. `response` is required, and gives
  // each neuron's stationary activity under that input. The loss is the L1 distance from it.
  PointInput input;
  std::function<double(size_t neuron)> response;

  // For a network with a target signal (J > 0). r is c(t), and the estimate is x̂ = Γ·x. `kernel`
  // is required, and writes the J entries of a neuron's Γᵢ.
  std::function<void(size_t neuron, std::span<double> kernel)> kernel;

  std::function<double(size_t neuron)> initial_rate;  // x at time 0, at any J; empty for 0
};

}  // namespace tightrope

// A cutoff for each neuron, for populations whose kernels differ too much for one cutoff a block.
#pragma once

#include <cmath>

#include "core/large_vector.hpp"
#include "neurons/vector_loops.hpp"

namespace tightrope {

/// Stores each neuron's limit, Tᵢ − Γᵢᵀ·shared: the own part at which the neuron would be at
/// threshold. If no spike moves the shared part, as in a sparse network, that part drifts slowly,
/// and the limits can be kept for many steps with a margin for the drift.
class ThresholdDistances {
 public:
  ThresholdDistances(size_t slots, size_t dimensions) : limits_(slots), anchor_(dimensions) {}

  /// Called for each neuron before the run, to find the longest kernel and the largest threshold.
  void include(VectorView kernel, double threshold);

  /// Returns a cutoff below which no neuron is over threshold, and recomputes the limits if the
  /// shared part has drifted too far. `rise` is the change in the shared part in the last step.
  Cutoff cutoff(const Columns& neurons, VectorView shared, VectorView rise) {
    double square = unrolled(
        shared.size(), [&](auto size) { return squared_distance(shared.first(size), anchor_); });
    if (square > squared_reach_) {
      renew(neurons, shared, rise);
      square = 0;
    }
    return {-rounding_ - longest_kernel_ * std::sqrt(square), limits_.data()};
  }

  /// Makes the next `cutoff` recompute the limits. Call it when thresholds have changed.
  void forget() { squared_reach_ = -1; }

 private:
  void renew(const Columns& neurons, VectorView shared, VectorView rise);

  LargeVector<double> limits_;  // by slot
  Vector anchor_;               // the shared part at which the limits were computed
  double squared_reach_ = -1;   // the limits are kept up to this squared distance from the anchor
  double rounding_ = 0;         // a margin for rounding errors, in units of voltage
  double longest_kernel_ = 0;
  double largest_threshold_ = 0;
};

}  // namespace tightrope

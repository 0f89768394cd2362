#pragma once

#include <cmath>

#include "core/large_vector.hpp"
#include "neurons/vector_kernels.hpp"

namespace tightrope {

/// Bounds fit a block of unlike kernels loosely. Where no spike moves the shared part, it drifts
/// slowly, and each neuron's own distance to threshold can be worked out once for many steps.
class ThresholdDistances {
 public:
  ThresholdDistances(size_t slots, size_t dimensions) : limits_(slots), anchor_(dimensions) {}

  void include(VectorView kernel, double threshold);

  /// Below it no neuron is over threshold. `rise` is the last change in the shared part.
  Cutoff cutoff(const Columns& neurons, VectorView shared, VectorView rise) {
    double square = unrolled(
        shared.size(), [&](auto size) { return squared_distance(shared.first(size), anchor_); });
    if (square > squared_reach_) {
      renew(neurons, shared, rise);
      square = 0;
    }
    return {-rounding_ - longest_kernel_ * std::sqrt(square), limits_.data()};
  }

  /// Thresholds have changed.
  void forget() { squared_reach_ = -1; }

 private:
  void renew(const Columns& neurons, VectorView shared, VectorView rise);

  LargeVector<double> limits_;
  Vector anchor_;              // the shared part that they hold for
  double squared_reach_ = -1;  // how far from there they serve
  double rounding_ = 0;        // room for it, in a voltage
  double longest_kernel_ = 0;
  double largest_threshold_ = 0;
};

}  // namespace tightrope

// Bounds on the kernels and thresholds of a block of neurons, which show that most neurons cannot
// be at threshold. A voltage is Vᵢ = own + Γᵢᵀ·shared (see Quantity in neurons.hpp).
#pragma once

#include <algorithm>

#include "tightrope/core/matrix.hpp"
#include "tightrope/network/input.hpp"

namespace tightrope {

/// The lowest threshold of a block of neurons, and a box that contains all their kernels. These
/// give a cutoff: a neuron whose own part is at or below the cutoff cannot be over threshold, so a
/// step need not read its kernel and threshold. The cutoff allows for rounding.
class Bounds {
 public:
  explicit Bounds(size_t dimensions) : low_(dimensions, kInfinity), high_(dimensions, -kInfinity) {}

  /// Adds a neuron to the block. One with an infinite threshold, such as padding, is ignored.
  void include(VectorView kernel, double threshold);

  /// The cutoff at this shared part. An empty `shared` stands for 0.
  double cutoff(VectorView shared) const {
    return shared.empty() ? least_threshold_ : cutoff_along(shared);
  }

 private:
  double cutoff_along(VectorView shared) const;

  double least_threshold_ = kInfinity;
  Vector low_;  // the corners of the box
  Vector high_;
};

}  // namespace tightrope

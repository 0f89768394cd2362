// Spares most neurons the full threshold test, which would read their thresholds and kernels.
#pragma once

#include <optional>

#include "neurons/blocks.hpp"
#include "neurons/bounds.hpp"
#include "neurons/neurons.hpp"
#include "neurons/threshold_distances.hpp"

namespace tightrope {

/// The side of a spike rule that the update sees. It looks for spikes in each block while that
/// block is still in the cache.
class SpikeDetector {
 public:
  virtual ~SpikeDetector() = default;

  /// Returns a level such that no neuron of a block with these bounds is of interest while the own
  /// part of its voltage stays at or below it.
  virtual double cutoff(const Neurons& neurons, const Bounds& bounds) const = 0;

  /// Called for each block in which a neuron exceeds that level, by rising slot.
  virtual void screen(const Neurons& neurons, const UpdatedBlock& block) = 0;
};

/// Gives the update the cutoff for each block of one population. As a rule that is one level for
/// the block, from its Bounds. A sparse network in several dimensions uses ThresholdDistances.
class Screening {
 public:
  Screening(const Network& network, const Neurons& neurons);

  /// Called once in a step, after the shared part has changed by `shared_rise`. Returns a cutoff
  /// for all blocks if the distances serve in this step, and else one whose `limits` are null.
  Cutoff start_step(const Neurons& neurons, VectorView shared_rise) {
    if (!distances_ || !neurons.has_own_part()) return {};
    if (!neurons.any_muted())
      return distances_->cutoff(neurons.columns(), neurons.shared(), shared_rise);
    distances_->forget();
    return {};
  }

  /// The bounds of the blocks, in their order.
  const Bounds* bounds() const { return bounds_.data(); }

 private:
  std::vector<Bounds> bounds_;
  std::optional<ThresholdDistances> distances_;
};

}  // namespace tightrope

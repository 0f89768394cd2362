// A cheap first threshold test, which reads only the own part of each voltage (see Quantity). Only
// the neurons that pass it need the full test, which also reads thresholds and kernels.
#pragma once

#include <optional>

#include "neurons/blocks.hpp"
#include "neurons/bounds.hpp"
#include "neurons/neurons.hpp"
#include "neurons/threshold_distances.hpp"

namespace tightrope {

/// The part of a spike rule that EulerUpdate calls. It looks for spikes in each block while that
/// block is still in the cache.
class SpikeDetector {
 public:
  virtual ~SpikeDetector() = default;

  /// Returns the cutoff for the block with this number and these bounds. The rule has no need to
  /// see a neuron whose own part stays at or below the cutoff.
  virtual double cutoff(const Neurons& neurons, size_t block, const Bounds& bounds) const = 0;

  /// Called for each block in which a neuron exceeds the cutoff, in the order of the slots.
  virtual void screen(const Neurons& neurons, const UpdatedBlock& block) = 0;
};

/// Holds what EulerUpdate needs to find the cutoffs of one population. Usually each block has one
/// cutoff, which the SpikeDetector computes from the block's Bounds. A sparse network in several
/// dimensions has a cutoff for each neuron instead, from ThresholdDistances.
class Screening {
 public:
  Screening(const Network& network, const Neurons& neurons);

  /// Called once a step, after the shared part has changed by `shared_rise`. If ThresholdDistances
  /// can be used in this step, returns a cutoff that is valid for all blocks. Otherwise the
  /// result's `limits` are null, and the caller must use `bounds()`.
  Cutoff start_step(const Neurons& neurons, VectorView shared_rise) {
    if (!distances_ || !neurons.has_own_part()) return {};
    if (!neurons.any_muted())
      return distances_->cutoff(neurons.columns(), neurons.shared(), shared_rise);
    distances_->forget();
    return {};
  }

  /// An array with the bounds of each block.
  const Bounds* bounds() const { return bounds_.data(); }

 private:
  std::vector<Bounds> bounds_;
  std::optional<ThresholdDistances> distances_;
};

}  // namespace tightrope

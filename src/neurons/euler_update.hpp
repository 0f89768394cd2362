// Moves a population's voltages and slow currents through one time step.
#pragma once

#include "neurons/neurons.hpp"
#include "neurons/screening.hpp"
#include "neurons/voltage_noise.hpp"

namespace tightrope {

/// The Euler step of dV/dt = −leak·V + bias + Γᵀc + currents + noise·ξ, for this rank's neurons of
/// one population. It moves the shared part of the voltage once, and then the own parts block by
/// block (see Quantity). It does not communicate.
class EulerUpdate {
 public:
  /// Must be called after all synapses have been attached to the neurons, because it chooses a loop
  /// for the currents that the neurons have. `neurons` must outlive the update.
  EulerUpdate(const Network& network, Neurons& neurons);

  /// Takes the step under the input c, and calls `detector.screen` for each block that may hold a
  /// spike.
  void advance(VectorView input, uint64_t step, SpikeDetector& detector);

  /// Calls `detector.screen` for every block, with all groups flagged, and changes no voltage. A
  /// rule uses this to test the neurons again after `advance` has taken `step`.
  void screen_all_blocks(uint64_t step, SpikeDetector& detector);

  /// Writes what this step added to the own parts in the block's flagged groups. `rise[0]` belongs
  /// to the block's first slot. Call it only from `SpikeDetector::screen`, because it needs the
  /// block's noise. The result is wrong for a neuron that a spike has changed since the update.
  void find_rise(const UpdatedBlock& block, double* rise) const {
    tightrope::find_rise(euler_, block.slots.first, block.flagged, rise);
  }

  /// The same for one slot, at any time after `advance` has taken `step`. It draws noise again.
  double find_rise_again(size_t slot, uint64_t step);

  /// What this step added to the shared part, apart from spikes.
  VectorView shared_rise() const { return shared_rise_; }

  /// Draws a little of the noise of a coming step, which does not depend on any spike. Returns
  /// false if there is none left to draw.
  bool draw_noise_ahead(uint64_t step) { return is_noisy_ && noise_.draw_ahead(step); }

  const Neurons& neurons() const { return neurons_; }

 private:
  void advance_shared(VectorView input);
  void draw_noise(Range block, uint64_t step);
  void stimulate(Range block);
  void reset_padding();

  Neurons& neurons_;
  std::vector<Current> own_currents_;  // the slow currents that have an own part
  EulerStep euler_;                    // `euler_.noise` belongs to the block that is being updated
  Integrator with_bounds_;             // the loop for one cutoff a block
  Integrator with_distances_;          // the loop for one cutoff a neuron
  uint64_t stimulus_onset_;            // a step; UINT64_MAX without a stimulus
  bool is_driven_;
  bool is_noisy_;
  bool is_exact_;  // the rule exact needs the voltage throughout a step, not only at its end
  VoltageNoise noise_;
  Screening screening_;
  Vector shared_rise_;
  Vector scaled_input_;  // c times Population::input_share; empty if that share is 1
};

}  // namespace tightrope

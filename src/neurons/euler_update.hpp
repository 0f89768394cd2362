// Moves a population's voltages and slow currents through one time step.
#pragma once

#include "neurons/neurons.hpp"
#include "neurons/screening.hpp"
#include "neurons/voltage_noise.hpp"

namespace tightrope {

/// The Euler step of dV/dt = −leak·V + bias + Γᵀc + currents + noise·ξ, for one rank's neurons.
class EulerUpdate {
 public:
  /// Comes after all synapses have been attached to the neurons, since it picks its loop for the
  /// currents that they have.
  EulerUpdate(const Network& network, Neurons& neurons);

  /// Takes the step under the input c, and shows the detector the blocks that may hold a spike.
  void advance(VectorView input, uint64_t step, SpikeDetector& detector);

  /// Shows the detector every block again, with all its groups flagged, and moves nothing.
  void show_all_blocks(uint64_t step, SpikeDetector& detector);

  /// Writes what this step added to the own part of each of these slots, starting at `rise[0]`. It
  /// may be called only while the detector is shown their block, and is wrong for a neuron that a
  /// spike has changed since the update.
  void find_rise(Range slots, double* rise) const;

  /// What this step added to the shared part, apart from spikes.
  VectorView shared_rise() const { return shared_rise_; }

  const Neurons& neurons() const { return neurons_; }

 private:
  void advance_shared(VectorView input);
  void draw_noise(Range block, uint64_t step);
  void stimulate(Range block);
  void sink_padding();

  Neurons& neurons_;
  std::vector<Current> own_currents_;
  EulerStep euler_;  // its noise is that of the block in hand
  Integrator with_bounds_;
  Integrator with_distances_;
  uint64_t stimulus_onset_;
  bool is_driven_;
  bool is_noisy_;
  bool is_exact_;  // the rule looks at the whole path through a step
  VoltageNoise noise_;
  Screening screening_;
  Vector shared_rise_;
  Vector own_input_;  // c times the population's share of it; empty where that share is 1
};

}  // namespace tightrope

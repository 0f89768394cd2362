// Everything that sets a voltage instead of adding to it: resets to a fixed value, refractory
// periods, silencing, and the voltage floor.
#pragma once

#include "neurons/neurons.hpp"
#include "neurons/spikes.hpp"

namespace tightrope {

/// The clamps of one population. All ranks make the same calls, and each acts on its own neurons.
class Clamps {
 public:
  explicit Clamps(Neurons& neurons);

  /// Keeps the neurons with these ids from firing before the step `until`. Unless `voltage` is NaN,
  /// they are also set to that voltage at the end of each step. Holds may overlap.
  void hold(Range neurons, uint64_t until, double voltage);

  /// Applies the floor, the resets and the holds, in that order. Simulation calls it after the
  /// step's spikes have been delivered.
  void end_step(const SpikeList& spikes, uint64_t step) {
    if (acts_in_every_step_ || !holds_.empty()) apply(spikes, step);
  }

  void save_or_restore(Archive& archive);

 private:
  struct Hold {
    Range neurons;
    uint64_t until = 0;
    double voltage = 0;
    bool is_refractory = false;  // then only the rank of its one neuron keeps it
  };

  void apply(const SpikeList& spikes, uint64_t step);
  void apply_resets(const SpikeList& spikes, uint64_t step);
  void apply_holds(uint64_t step);
  void mute_held_neurons();
  void transfer_refractory(Archive& archive, std::vector<Hold>& holds) const;

  Neurons& neurons_;
  bool acts_in_every_step_;    // the population has a floor or a reset
  LargeVector<double> floor_;  // the lowest voltage of each slot; empty without a floor
  std::vector<Hold> holds_;    // the holds in force, oldest first
};

}  // namespace tightrope

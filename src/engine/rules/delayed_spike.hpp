// The perturbation Network::late_spike, which delays a single spike of the run by some steps.
#pragma once

#include "neurons/clamps.hpp"

namespace tightrope {

/// Withholds the first spike from the step LateSpike::from on, and releases it LateSpike::by steps
/// later. Without that perturbation it does nothing. The spike rule makes the same calls on every
/// rank.
class DelayedSpike {
 public:
  DelayedSpike(const Network& network, std::vector<Clamps>& clamps)
      : network_(network), clamps_(clamps) {}

  /// Called for each spike that the rule has chosen. Returns true for the spike to delay, which the
  /// rule must then drop. That neuron cannot fire again until after the step in which it is due.
  bool withholds(const Spike& spike, uint64_t step);

  /// Returns the withheld spike, at the given phase, if it is due in `step` and its neuron is not
  /// silenced then. The spike's kernel points into this object.
  std::optional<Spike> due(uint64_t step, double phase);

  void save_or_restore(Archive& archive) {
    archive.transfer_numbers("late_spike", due_step_, population_, neuron_);
  }

 private:
  const Network& network_;
  std::vector<Clamps>& clamps_;  // one for each population
  uint64_t due_step_ = 0;        // 0 until a spike is withheld
  size_t population_ = 0;
  size_t neuron_ = 0;
  Vector kernel_;
};

}  // namespace tightrope

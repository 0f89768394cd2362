#pragma once

#include "neurons/clamps.hpp"

namespace tightrope {

/// Carries out Network::late_spike. All ranks make the same calls.
class DelayedSpike {
 public:
  DelayedSpike(const Network& network, std::vector<Clamps>& clamps)
      : network_(network), clamps_(clamps) {}

  /// Whether this is the spike to hold back. Its neuron is then mute until the spike is due.
  bool withholds(const Spike& spike, uint64_t step);

  /// That spike, in the step when it comes after all, unless its neuron is silenced then.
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

// Implements DelayedSpike. The neuron is muted while its spike waits, and its voltage runs freely.
#include "engine/rules/delayed_spike.hpp"

#include <cmath>

namespace tightrope {

bool DelayedSpike::withholds(const Spike& spike, uint64_t step) {
  if (!network_.late_spike || due_step_ != 0 || step < network_.late_spike->from) return false;
  due_step_ = step + network_.late_spike->by;
  population_ = spike.population;
  neuron_ = spike.neuron;
  clamps_[population_].hold({neuron_, neuron_ + 1}, due_step_ + 1, std::nan(""));
  return true;
}

std::optional<Spike> DelayedSpike::due(uint64_t step, double phase) {
  if (due_step_ == 0 || step != due_step_) return std::nullopt;
  for (const Silence& silence : network_.silences) {
    if (silence.holds(population_, neuron_, step)) return std::nullopt;
  }
  kernel_.resize(network_.dimensions());
  network_.populations[population_].kernel(neuron_, kernel_);
  return Spike{population_, neuron_, phase, kernel_};
}

}  // namespace tightrope

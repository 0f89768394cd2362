// What sets a voltage or a threshold outright: resets, refractory times, silencing and the floor.
#include <cmath>

#include "neurons/neurons.hpp"

namespace tightrope {

void Neurons::set_voltage(size_t neuron, double value) {
  const size_t slot = slot_of(neuron);
  voltage_.own[slot] = 0;
  if (!voltage_.counts.empty()) voltage_.counts[slot] = 0;
  voltage_.own[slot] = value - voltage(slot);
}

void Neurons::set_muted(Range neurons, bool muted) {
  const Range mine = overlap(neurons, local_);
  Vector kernel;
  for (size_t neuron = mine.first; neuron < mine.end; ++neuron) {
    kernel.clear();
    if (!muted) append_kernel(slot_of(neuron), kernel);
    threshold_[slot_of(neuron)] = muted ? kInfinity : description_.threshold(neuron, kernel);
  }
}

void Neurons::hold(Range neurons, uint64_t until, double voltage) {
  holds_.push_back({neurons, until, voltage});
  set_muted(neurons, true);
}

void Neurons::clamp(const SpikeList& spikes, uint64_t step) {
  if (!floor_.empty())
    raise_to_floor(voltage_.own.data(), floor_.data(), columns(), shared(), slots());
  for (size_t i = 0; description_.reset && i < spikes.size(); ++i) {
    const Spike spike = spikes[i];
    if (spike.population != population_) continue;
    if (description_.refractory > 0) {
      hold({spike.neuron, spike.neuron + 1}, step + 1 + description_.refractory,
           *description_.reset);
    } else if (local_.contains(spike.neuron)) {
      set_voltage(spike.neuron, *description_.reset);
    }
  }
  if (holds_.empty()) return;
  const auto is_over = [&](const Hold& hold) { return hold.until <= step + 1; };
  for (const Hold& hold : holds_) {
    const Range mine = std::isnan(hold.voltage) ? Range{} : overlap(hold.neurons, local_);
    for (size_t neuron = mine.first; neuron < mine.end; ++neuron) set_voltage(neuron, hold.voltage);
    if (is_over(hold)) set_muted(hold.neurons, false);
  }
  if (std::erase_if(holds_, is_over) == 0) return;
  for (const Hold& hold : holds_) set_muted(hold.neurons, true);  // holds may overlap
}

}  // namespace tightrope

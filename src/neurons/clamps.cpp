// Applies resets, holds and the floor at the end of a step.
#include "neurons/clamps.hpp"

#include <cmath>

namespace tightrope {

Clamps::Clamps(Neurons& neurons)
    : neurons_(neurons),
      acts_in_every_step_(neurons.description().floor || neurons.description().reset) {
  const NeuronFunction& floor = neurons.description().floor;
  if (!floor) return;
  floor_.assign(neurons.slots().end, -kInfinity);
  Vector kernel;
  for (size_t neuron = neurons.local().first; neuron < neurons.local().end; ++neuron) {
    kernel.clear();
    neurons.append_kernel(neurons.slot_of(neuron), kernel);
    floor_[neurons.slot_of(neuron)] = floor(neuron, kernel);
  }
}

void Clamps::hold(Range neurons, uint64_t until, double voltage) {
  holds_.push_back({neurons, until, voltage});
  neurons_.set_muted(neurons, true);
  neurons_.set_any_muted(true);
}

void Clamps::apply(const SpikeList& spikes, uint64_t step) {
  if (!floor_.empty()) {
    raise_to_floor(neurons_.voltages().own.data(), floor_.data(), neurons_.columns(),
                   neurons_.shared(), neurons_.slots());
  }
  if (neurons_.description().reset) apply_resets(spikes, step);
  if (!holds_.empty()) apply_holds(step);
}

void Clamps::apply_resets(const SpikeList& spikes, uint64_t step) {
  const Population& population = neurons_.description();
  for (const Spike spike : spikes) {
    if (spike.population != neurons_.population()) continue;
    if (population.refractory > 0) {
      hold({spike.neuron, spike.neuron + 1}, step + 1 + population.refractory, *population.reset);
    } else if (neurons_.local().contains(spike.neuron)) {
      neurons_.set_voltage(neurons_.slot_of(spike.neuron), *population.reset);
    }
  }
}

void Clamps::apply_holds(uint64_t step) {
  const auto is_over = [&](const Hold& hold) { return hold.until <= step + 1; };
  for (const Hold& hold : holds_) {
    const Range mine = std::isnan(hold.voltage) ? Range{} : overlap(hold.neurons, neurons_.local());
    for (size_t neuron = mine.first; neuron < mine.end; ++neuron)
      neurons_.set_voltage(neurons_.slot_of(neuron), hold.voltage);
    if (is_over(hold)) neurons_.set_muted(hold.neurons, false);
  }
  // Holds may overlap, so one that ended may have released a neuron that another still holds.
  if (std::erase_if(holds_, is_over) > 0) mute_held_neurons();
}

void Clamps::mute_held_neurons() {
  for (const Hold& hold : holds_) neurons_.set_muted(hold.neurons, true);
  neurons_.set_any_muted(!holds_.empty());
}

void Clamps::save_or_restore(Archive& archive) {
  archive.transfer_records(
      "neurons/" + neurons_.description().name + "/holds", holds_, [](Hold& hold) {
        return std::tie(hold.neurons.first, hold.neurons.end, hold.until, hold.voltage);
      });
  mute_held_neurons();
}

}  // namespace tightrope

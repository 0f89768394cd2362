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
    if (spike.population != neurons_.population() || !neurons_.local().contains(spike.neuron))
      continue;
    if (population.refractory > 0) {
      hold({spike.neuron, spike.neuron + 1}, step + 1 + population.refractory, *population.reset);
      holds_.back().is_refractory = true;
    } else {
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

// A silenced neuron cannot fire, so a refractory hold is older than any silence that it overlaps.
// Moving the refractory holds to the front therefore changes nothing.
void Clamps::save_or_restore(Archive& archive) {
  std::vector<Hold> shared = holds_;
  std::erase_if(shared, [](const Hold& hold) { return hold.is_refractory; });
  std::erase_if(holds_, [](const Hold& hold) { return !hold.is_refractory; });
  if (neurons_.description().refractory > 0) transfer_refractory(archive, holds_);
  archive.transfer_records(
      "neurons/" + neurons_.description().name + "/holds", shared, [](Hold& hold) {
        return std::tie(hold.neurons.first, hold.neurons.end, hold.until, hold.voltage);
      });
  holds_.insert(holds_.end(), shared.begin(), shared.end());
  mute_held_neurons();
}

// The item holds, for each neuron, the step at which it may fire again, or 0. Checkpoints of
// version 0.1.0 lack it, and list the refractory holds among those that all ranks share.
void Clamps::transfer_refractory(Archive& archive, std::vector<Hold>& holds) const {
  const Population& population = neurons_.description();
  const std::string name = "neurons/" + population.name + "/refractory_until";
  if (archive.lacks(name)) return;
  const Range local = neurons_.local();
  Vector until(local.size());
  for (const Hold& hold : holds)
    until[hold.neurons.first - local.first] = static_cast<double>(hold.until);
  archive.transfer_share(name, until.data(), local, population.size);
  holds.clear();
  for (size_t neuron = local.first; neuron < local.end; ++neuron) {
    const auto step = static_cast<uint64_t>(until[neuron - local.first]);
    if (step > 0) holds.push_back({{neuron, neuron + 1}, step, *population.reset, true});
  }
}

}  // namespace tightrope

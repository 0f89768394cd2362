// Builds the parts of a Simulation, and sets the order in which they act within a step.
#include "engine/simulation.hpp"

namespace tightrope {
namespace {

Populations partition(const Network& network, const Communicator& communicator) {
  Populations populations;
  populations.reserve(network.populations.size());
  for (size_t p = 0; p < network.populations.size(); ++p) {
    populations.emplace_back(network, p, communicator.share(network.populations[p].size));
  }
  return populations;
}

}  // namespace

Simulation::Simulation(const Network& network, Method method, const Communicator& communicator)
    : network_(network),
      clock_(network.neurons() < 10'000    ? 61
             : network.neurons() < 100'000 ? 7
                                           : 1),
      signals_(network),
      populations_(partition(network, communicator)),
      connectivity_(network, method.storage, populations_, clock_),
      exchange_(communicator, clock_),
      delayed_spike_(network, clamps_),
      spikes_(network.dimensions()) {
  updates_.reserve(populations_.size());
  for (Neurons& neurons : populations_) {
    updates_.emplace_back(network, neurons);
    clamps_.emplace_back(neurons);
  }
  rule_ = make_rule({network, populations_, updates_, connectivity_, exchange_, delayed_spike_},
                    method.search);
}

// Spikes chosen in step n act on their targets in step n + 1, or at once under the exact rule.
// They are applied in one global order, which makes a run independent of the number of ranks.
void Simulation::step() {
  clock_.start_step();
  signals_.advance(step_);
  for (const Silence& silence : network_.silences) {
    if (silence.start == step_) clamps_[silence.population].hold(silence.neurons, silence.stop, 0);
  }
  for (CurrentProbe& probe : probes_) probe.advance(signals_.input(), step_);
  for (EulerUpdate& update : updates_) update.advance(signals_.input(), step_, *rule_);

  clock_.enter(Phase::choice);
  spikes_.clear();
  rule_->fire(step_, spikes_);

  clock_.enter(Phase::delivery);
  for (Clamps& clamps : clamps_) clamps.end_step(spikes_, step_);
  for (const Spike spike : spikes_) signals_.add(spike);
  ++step_;
  clock_.enter(Phase::recording);
}

CurrentProbe& Simulation::probe_currents(size_t population, const Selection& chosen) {
  CurrentProbe& probe = probes_.emplace_back(populations_[population], chosen, network_.timing.dt);
  connectivity_.attach(population, probe);
  return probe;
}

bool Simulation::is_finite() const {
  return std::ranges::all_of(populations_, &Neurons::is_finite);
}

void Simulation::save_or_restore(Archive& archive) {
  archive.transfer_numbers("step", step_);
  signals_.save_or_restore(archive);
  for (Neurons& neurons : populations_) neurons.save_or_restore(archive);
  for (Clamps& clamps : clamps_) clamps.save_or_restore(archive);
  connectivity_.save_or_restore(archive, step_);
  if (network_.late_spike) delayed_spike_.save_or_restore(archive);
  for (CurrentProbe& probe : probes_) probe.save_or_restore(archive);
}

}  // namespace tightrope

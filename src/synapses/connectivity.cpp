// Chooses how each projection is stored, and delivers spikes at once or after their delays.
#include "synapses/connectivity.hpp"

namespace tightrope {

std::vector<Port> ports_of(const Projection& projection, Neurons& target, bool needs_own) {
  const auto port = [&](std::optional<double> decay, double scale) {
    return Port{&target.port(decay, needs_own), scale, decay};
  };
  const auto [rise, decay] = std::pair(projection.rise, projection.decay);
  if (!rise) return {port(decay, 1)};
  if (!decay) return {port(rise, *rise)};
  const double scale = *rise / (*rise - *decay);
  return {port(decay, scale), port(rise, -scale)};
}

Connectivity::Connectivity(const Network& network, Storage storage, Populations& populations,
                           PhaseClock& clock)
    : network_(network),
      storage_(storage),
      clock_(clock),
      probes_(populations.size()),
      kernel_(network.dimensions()),
      arriving_(network.dimensions()) {
  pathways_.reserve(network.projections.size());
  for (const Projection& projection : network.projections) {
    if (!projection.has_weights()) continue;
    Neurons& target = populations[projection.target];
    Pathway& pathway = pathways_.emplace_back();
    pathway.projection = &projection;
    pathway.target = &target;
    if (storage == Storage::factored) {
      pathway.synapses = factored_synapses(projection, target);
    } else if (has_one_weight(network, projection)) {
      pathway.synapses = pattern_synapses(network, projection, target);
    } else {
      pathway.synapses = sparse_synapses(network, projection, target);
    }
    const bool is_delayed = projection.delay > 1 || network.exact_delay > 0;
    pathway.ports =
        ports_of(projection, target, /*needs_own=*/is_delayed && projection.has_resets());
    has_delays_ = has_delays_ || projection.delay > 1;
    if (storage == Storage::factored || !projection.initial_trace.empty())
      target.expect_shared_input();
    if (!projection.initial_trace.empty()) {
      add_product(pathway.ports[0].quantity->shared, projection.coupling, projection.initial_trace,
                  projection.gain);
    }
  }
  for (const Wiring& wiring : network.wirings)
    wirings_.emplace_back(network, wiring, populations[wiring.target]);
}

void Connectivity::deliver(const Spike& spike, uint64_t step, Delivery part) {
  // Factored delivery is not timed, because it takes less time than reading the clock.
  std::optional<ScopedPhase> timed;
  if (storage_ == Storage::sparse) timed.emplace(clock_, Phase::delivery);
  for (const Pathway& pathway : pathways_) {
    if (spike.population != pathway.projection->source) continue;
    if (part != Delivery::reset_only) pathway.deliver(spike, step);
    if (part != Delivery::whole) pathway.add_reset(spike, part == Delivery::reset_only ? 1 : -1);
  }
}

uint64_t shortest_delay(const Network& network) {
  uint64_t shortest = network.timing.steps;
  for (const Projection& projection : network.projections) {
    if (!projection.has_weights()) continue;
    // The failures of an autapse depend on how many spikes came before it in the step.
    const bool has_only_autapses = projection.coupling.is_zero() && !projection.table;
    if (!has_only_autapses || projection.delay > 1 || projection.flaws.any())
      shortest = std::min(shortest, projection.delay);
  }
  for (const Wiring& wiring : network.wirings) {
    if (!wiring.pools) shortest = std::min(shortest, delay_in_steps(wiring, 0));
  }
  return shortest;
}

void Connectivity::launch(const SpikeList& spikes, uint64_t step) {
  for (Pathway& pathway : pathways_) {
    if (pathway.projection->delay == 1) continue;
    for (const Spike spike : spikes) {
      if (spike.population == pathway.projection->source)
        pathway.in_flight.emplace_back(step, spike.neuron);
    }
  }
  for (WiredSynapses& wiring : wirings_) wiring.launch(spikes, step);
}

void Connectivity::deliver_due(const SpikeList& spikes, uint64_t step) {
  const ScopedPhase timed(clock_, Phase::delivery);
  for (Pathway& pathway : pathways_) {
    if (pathway.projection->delay > 1) {
      deliver_delayed(pathway, spikes, step);
      continue;
    }
    if (pathway.projection->in_degree) pathway.synapses->prefetch_rows(spikes);
    for (const Spike spike : spikes) {
      if (spike.population == pathway.projection->source) pathway.deliver(spike, step);
    }
  }
  for (WiredSynapses& wiring : wirings_) {
    CurrentProbe* probe = probes_[wiring.target()];
    if (probe != nullptr) probe->before({&wiring.port(), 1});
    wiring.arrive(step);
    if (probe != nullptr) probe->after({&wiring.port(), 1}, std::nullopt);
  }
}

// A neuron's reset is not delayed. It is applied at the spike, and subtracted again when the
// delayed synapses deliver, because those include the neuron's synapse onto itself.
void Connectivity::deliver_delayed(Pathway& pathway, const SpikeList& spikes, uint64_t step) {
  const Projection& projection = *pathway.projection;
  auto& in_flight = pathway.in_flight;
  for (const Spike spike : spikes) {
    if (spike.population == projection.source) pathway.add_reset(spike, 1);
  }
  arriving_.clear();
  for (; !in_flight.empty() && in_flight.front().first + projection.delay == step + 1;
       in_flight.pop_front()) {
    const Spike spike{projection.source, in_flight.front().second, 1, kernel_};
    network_.populations[spike.population].kernel(spike.neuron, kernel_);
    arriving_.push_back(spike);
  }
  if (projection.in_degree) pathway.synapses->prefetch_rows(arriving_);
  for (const Spike spike : arriving_) {
    pathway.deliver(spike, step);
    pathway.add_reset(spike, -1);
  }
}

void Connectivity::Pathway::deliver(const Spike& spike, uint64_t step) const {
  if (probe == nullptr) return synapses->deliver(spike, step);
  probe->before(ports);
  synapses->deliver(spike, step);
  probe->after(ports, projection->has_resets() ? std::optional(spike.neuron) : std::nullopt);
}

void Connectivity::Pathway::add_reset(const Spike& spike, double sign) const {
  const bool is_local = target->local().contains(spike.neuron);
  if (!projection->has_resets() || !(is_local || spike.own_copy != nullptr)) return;
  const double weight = sign * reset_weight(*projection, spike);
  if (is_local) ports[0].quantity->own[target->slot_of(spike.neuron)] += weight;
  if (spike.own_copy != nullptr) *spike.own_copy += weight;
}

void Connectivity::attach(size_t population, CurrentProbe& probe) {
  probes_[population] = &probe;
  for (Pathway& pathway : pathways_) {
    if (pathway.projection->target != population) continue;
    pathway.probe = &probe;
    for (const Port& port : pathway.ports) probe.attach(port);
  }
}

void Connectivity::save_or_restore(Archive& archive, uint64_t step) {
  for (size_t k = 0; has_delays_ && k < pathways_.size(); ++k) {
    archive.transfer_records("in_flight/projection_" + std::to_string(k), pathways_[k].in_flight,
                             [](auto& spike) { return std::tie(spike.first, spike.second); });
  }
  for (size_t k = 0; k < wirings_.size(); ++k)
    wirings_[k].save_or_restore(archive, "in_flight/wiring_" + std::to_string(k), step);
}

}  // namespace tightrope

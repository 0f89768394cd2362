// Carries a network's spikes to their targets: builds the synapses of every projection and wiring,
// and holds delayed spikes until they are due.
#pragma once

#include <deque>

#include "core/phase_clock.hpp"
#include "synapses/current_probe.hpp"
#include "synapses/synapses.hpp"
#include "synapses/wired.hpp"

namespace tightrope {

/// How the weights of projections are held: as sparse matrices, or as the factors of
/// Γᵢᵀ·coupling·Γₖ, which need no memory for each synapse.
enum class Storage { sparse, factored };

inline std::string_view name_of(Storage storage) {
  return storage == Storage::sparse ? "sparse" : "factored";
}

/// A spike can be delivered whole, or in two parts: first its neuron's reset, and later the rest.
enum class Delivery { whole, reset_only, to_others };

/// The fewest steps after which a spike acts on another neuron.
uint64_t shortest_delay(const Network& network);

/// All synapses that end on this rank's neurons, with their delays. Every rank passes in all spikes
/// in the same order, so delivery needs no communication.
class Connectivity {
 public:
  /// Builds the synapses and attaches them to `populations`. The network, the populations and the
  /// clock must outlive this object.
  Connectivity(const Network& network, Storage storage, Populations& populations,
               PhaseClock& clock);

  /// Takes the spikes chosen in `step`, and delivers every spike, new or delayed, that acts in the
  /// next step. A network with delays or wirings needs one call in every step, even without spikes.
  void transmit(const SpikeList& spikes, uint64_t step) {
    const bool may_be_in_flight = has_delays_ || !wirings_.empty();
    if (may_be_in_flight) launch(spikes, step);
    if (may_be_in_flight || !spikes.empty()) deliver_due(spikes, step);
  }

  /// The first half of `transmit`: sends all ranks' spikes of `step` into the delayed synapses. It
  /// may come up to `shortest_delay - 1` steps late, before the `deliver_due` of that later step.
  void launch(const SpikeList& spikes, uint64_t step);

  /// The second half: applies the resets of the step's spikes and their synapses without a longer
  /// delay, and delivers what is due. If `shortest_delay` exceeds 1, this rank's spikes suffice.
  void deliver_due(const SpikeList& spikes, uint64_t step);

  /// Delivers one spike through the projections at once, ignoring delays and wirings. The rules
  /// exact and inhibition-first use it to let a spike act within its own step.
  void deliver(const Spike& spike, uint64_t step, Delivery part = Delivery::whole);

  /// Reports every delivery to the population to `probe`, which the caller keeps alive.
  void attach(size_t population, CurrentProbe& probe);

  /// Collective. Transfers the spikes that are still in flight before `step`.
  void save_or_restore(Archive& archive, uint64_t step);

 private:
  /// A projection, with its synapses and its delayed spikes.
  struct Pathway {
    const Projection* projection;
    Neurons* target;
    std::unique_ptr<Synapses> synapses;
    std::deque<std::pair<uint64_t, size_t>> in_flight;  // the step of a spike, and its neuron
    CurrentProbe* probe = nullptr;
    std::vector<Port> ports;

    void deliver(const Spike& spike, uint64_t step) const;
    /// Adds `sign` times the reset of the spike's neuron to its voltage, if the neuron is local.
    void add_reset(const Spike& spike, double sign) const;
  };

  void deliver_delayed(Pathway& pathway, const SpikeList& spikes, uint64_t step);

  const Network& network_;
  Storage storage_;
  PhaseClock& clock_;
  std::vector<Pathway> pathways_;
  std::deque<WiredSynapses> wirings_;
  std::vector<CurrentProbe*> probes_;  // for each population, or null
  bool has_delays_ = false;
  Vector kernel_;       // scratch space for the kernel of a delayed spike
  SpikeList arriving_;  // the delayed spikes that one pathway delivers in this step
};

}  // namespace tightrope

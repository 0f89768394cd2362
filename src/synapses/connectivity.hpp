#pragma once

#include <deque>

#include "core/phase_clock.hpp"
#include "synapses/current_probe.hpp"
#include "synapses/synapses.hpp"
#include "synapses/wired.hpp"

namespace tightrope {

enum class Storage { sparse, factored };

inline std::string_view name_of(Storage storage) {
  return storage == Storage::sparse ? "sparse" : "factored";
}

/// All projections and wirings of a network, with their delays.
class Connectivity {
 public:
  Connectivity(const Network& network, Storage storage, Populations& populations,
               PhaseClock& clock);

  /// Takes the spikes chosen in `step`, and delivers all that act in the step after it.
  void transmit(const SpikeList& spikes, uint64_t step) {
    if (!spikes.empty() || has_delays_ || !wirings_.empty()) transmit_all(spikes, step);
  }

  /// Delivers one spike of the projections at once, whatever the delays.
  void deliver(const Spike& spike, uint64_t step);

  /// Lets the probe see all that reaches the population.
  void attach(size_t population, CurrentProbe& probe);

  void save_or_restore(Archive& archive, uint64_t step);

 private:
  struct Pathway {
    const Projection* projection;
    Neurons* target;
    std::unique_ptr<Synapses> synapses;
    std::deque<std::pair<uint64_t, size_t>> in_flight;  // the step of a spike, and its neuron
    CurrentProbe* probe = nullptr;
    std::vector<Port> ports;

    void deliver(const Spike& spike, uint64_t step) const;
    void add_reset(const Spike& spike, double sign) const;
  };

  void transmit_all(const SpikeList& spikes, uint64_t step);
  void transmit_delayed(Pathway& pathway, const SpikeList& spikes, uint64_t step);

  const Network& network_;
  Storage storage_;
  PhaseClock& clock_;
  std::deque<Pathway> pathways_;
  std::deque<WiredSynapses> wirings_;
  std::vector<CurrentProbe*> probes_;  // for each population, or null
  bool has_delays_ = false;
  Vector kernel_;
  SpikeList arriving_;  // the delayed spikes that one pathway delivers in this step
};

}  // namespace tightrope

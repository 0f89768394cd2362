// Delivers spikes through a Wiring: random fast synapses of one weight, each with its own delay.
#pragma once

#include <deque>

#include "synapses/random_graph.hpp"
#include "synapses/synapses.hpp"

namespace tightrope {

/// The synapses of a wiring that end on this rank's neurons. Connectivity calls `launch` and
/// `arrive` for every step.
///
/// The delays are cut into stages (see DelayLayout), and a ring buffer has a list of targets for
/// each step of a stage. When a spike is old enough to enter a stage, the targets of its synapses
/// in that stage are appended to the lists of the steps in which they are due.
class WiredSynapses {
 public:
  WiredSynapses(const Network& network, const Wiring& wiring, Neurons& target);

  /// Takes the source population's spikes in `step`. Steps must come in order.
  void launch(const SpikeList& spikes, uint64_t step);

  /// Draws the spikes of the Poisson pools if the wiring has any, and schedules the synapses of
  /// each spike that enters a stage. Then adds the weights that act in the step after `step`.
  void arrive(uint64_t step);

  const Port& port() const { return port_; }
  size_t target() const { return wiring_.target; }  // a position in Network::populations

  /// Collective. Transfers the spikes that are in flight before `step`. The lists are rebuilt from
  /// those spikes, so a run can resume on any number of ranks.
  void save_or_restore(Archive& archive, const std::string& name, uint64_t step);

 private:
  struct Sent {
    uint64_t step = 0;
    size_t neuron = 0;
  };

  void send_from_pools(uint64_t step);
  void schedule(uint64_t step);
  void schedule(Sent spike, RowEntries row);
  /// The weight of one synapse for one spike, after failures and weight noise.
  double flawed_weight(Sent spike, size_t target) const;

  const Network& network_;
  const Wiring& wiring_;
  Port port_;
  Range local_;
  size_t first_slot_;  // the slot of the first local target
  DelayLayout layout_;
  PatternBlock graph_;
  size_t mask_;  // the stage length minus 1
  RandomStream pool_stream_;
  RandomStream noise_stream_;
  RandomStream failure_stream_;
  std::vector<std::vector<uint32_t>> due_;  // the ring buffer, indexed by step & mask_
  std::vector<Vector> due_weights_;         // the weights for `due_`, if the synapses have flaws
  std::deque<Sent> in_flight_;              // oldest first
  std::vector<size_t> passed_;  // for each stage, how many spikes in flight have entered it
  std::vector<std::pair<Sent, RowEntries>> rows_;  // scratch space for `schedule`
};

}  // namespace tightrope

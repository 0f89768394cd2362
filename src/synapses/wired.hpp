#pragma once

#include <deque>

#include "synapses/random_graph.hpp"
#include "synapses/synapses.hpp"

namespace tightrope {

/// The synapses of a wiring that end on this rank's neurons. At each stage of its delays a spike
/// sorts a row's targets into a ring of lists, one for each step of the stage. A step adds the
/// weight for the targets of its list.
class WiredSynapses {
 public:
  WiredSynapses(const Network& network, const Wiring& wiring, Neurons& target);

  /// Sends off the spikes of `step`, from the source or the pools.
  void send(const SpikeList& spikes, uint64_t step);

  /// Adds all that acts in the step after `step`.
  void arrive(uint64_t step);

  const Port& port() const { return port_; }
  size_t target() const { return wiring_.target; }

  /// Keeps the spikes in flight before `step`, from which any partition can make its lists.
  void save_or_restore(Archive& archive, const std::string& name, uint64_t step);

 private:
  struct Sent {
    uint64_t step = 0;
    size_t neuron = 0;
  };

  void send_from_pools(uint64_t step);
  void schedule(uint64_t step);
  void schedule(Sent spike, std::span<const PetscInt> row);
  double flawed_weight(Sent spike, size_t target) const;

  const Network& network_;
  const Wiring& wiring_;
  Port port_;
  Range local_;
  size_t first_slot_;
  DelayLayout layout_;
  PatternBlock graph_;
  size_t mask_;
  RandomStream pool_stream_;
  RandomStream noise_stream_;
  RandomStream failure_stream_;
  std::vector<std::vector<uint32_t>> due_;
  std::vector<Vector> due_weights_;  // beside those, if the synapses have flaws
  std::deque<Sent> in_flight_;
  std::vector<size_t> passed_;  // for each stage, how many of those have reached it
  std::vector<std::pair<Sent, std::span<const PetscInt>>> rows_;
};

}  // namespace tightrope

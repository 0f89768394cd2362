// The base class of the spike rules that test the neurons at the end of a step, which is every rule
// except exact.
#pragma once

#include "engine/rules/firing_rule.hpp"
#include "neurons/bids.hpp"

namespace tightrope {

/// A derived rule adds this rank's proposed spikes to `bids_`, usually in `screen`. Its `fire`
/// exchanges the bids between the ranks, and accepts some or all of them as spikes.
class EndOfStepRule : public FiringRule {
 public:
  explicit EndOfStepRule(const Circuit& circuit)
      : circuit_(circuit), bids_(circuit.network.dimensions(), circuit.exchange) {}

  double cutoff(const Neurons& neurons, size_t /*block*/, const Bounds& bounds) const override {
    return bounds.cutoff(neurons.shared_if_any());
  }

 protected:
  /// Bids for the block's neuron that is furthest over threshold, if it beats this rank's best so
  /// far. With Network::highest_wins the highest voltage over threshold counts instead.
  void bid_for_best(const Neurons& neurons, const UpdatedBlock& block) {
    const bool by_excess = !circuit_.network.highest_wins;
    block.for_each_run([&](Range slots) {
      bids_.add_if_best(neurons, highest_over_threshold(neurons.columns(), neurons.shared_if_any(),
                                                        by_excess, slots));
    });
  }

  /// Turns all of a population's exchanged bids into spikes.
  void accept_all(size_t population, uint64_t step, SpikeList& spikes) {
    bids_.for_each(population, [&](const Bids::Received& bid) { accept(bid.spike, step, spikes); });
  }
  /// Turns a population's most urgent exchanged bid into a spike.
  void accept_best(size_t population, uint64_t step, SpikeList& spikes) {
    if (const auto best = bids_.most_urgent(population)) accept(best->spike, step, spikes);
  }

  /// Ends the choice of spikes: clears the bids, adds the DelayedSpike if it is due, and throws
  /// RunError if the step has too many spikes.
  void close_bidding(uint64_t step, SpikeList& spikes) {
    bids_.clear();
    if (const auto late = circuit_.delayed_spike.due(step, /*phase=*/1)) spikes.push_back(*late);
    if (!spikes.empty()) check_spike_count(circuit_.network, spikes.size(), step);
  }

  /// Collective. Implements `fire` for a rule with one round of bids: exchanges the bids, accepts
  /// spikes, and hands them to the synapses. `Accept` is `accept_all` or `accept_best`.
  template <void (EndOfStepRule::*Accept)(size_t, uint64_t, SpikeList&)>
  void exchange_and_fire(uint64_t step, SpikeList& spikes) {
    if (bids_.exchange() || circuit_.network.late_spike) {
      for (size_t p = 0; p < circuit_.populations.size(); ++p) (this->*Accept)(p, step, spikes);
      close_bidding(step, spikes);
    }
    circuit_.connectivity.transmit(spikes, step);
  }

  Circuit circuit_;
  Bids bids_;

 private:
  void accept(const Spike& spike, uint64_t step, SpikeList& spikes) {
    if (!circuit_.delayed_spike.withholds(spike, step)) spikes.push_back(spike);
  }
};

}  // namespace tightrope

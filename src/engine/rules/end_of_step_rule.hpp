// What the rules share that test the neurons once, at the end of a step: all of them but exact.
#pragma once

#include "engine/rules/firing_rule.hpp"
#include "neurons/bids.hpp"

namespace tightrope {

/// A rule of this kind adds to `bids_` while it screens. Its `fire` exchanges them, and accepts
/// some as spikes.
class EndOfStepRule : public FiringRule {
 public:
  explicit EndOfStepRule(const Circuit& circuit)
      : circuit_(circuit), bids_(circuit.network.dimensions(), circuit.exchange) {}

  double cutoff(const Neurons& neurons, const Bounds& bounds) const override {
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

  // These two turn a population's exchanged bids into spikes.
  void accept_all(size_t population, uint64_t step, SpikeList& spikes) {
    bids_.for_each(population, [&](const Bids::Received& bid) { accept(bid.spike, step, spikes); });
  }
  void accept_best(size_t population, uint64_t step, SpikeList& spikes) {
    if (const auto best = bids_.most_urgent(population)) accept(best->spike, step, spikes);
  }

  /// Ends the choice of spikes. Adds the spike that a perturbation has delayed, if it is due.
  void close_bidding(uint64_t step, SpikeList& spikes) {
    bids_.clear();
    if (const auto late = circuit_.delayed_spike.due(step, 1)) spikes.push_back(*late);
    if (!spikes.empty()) check_spike_count(circuit_.network, spikes.size(), step);
  }

  /// The whole of `fire` for a rule with one round of bids. `Accept` is one of the two above.
  template <void (EndOfStepRule::*Accept)(size_t, uint64_t, SpikeList&)>
  void settle(uint64_t step, SpikeList& spikes) {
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

#pragma once

#include <memory>

#include "engine/rules/delayed_spike.hpp"
#include "parallel/exchange.hpp"
#include "synapses/connectivity.hpp"

namespace tightrope {

/// What a spike rule works on.
struct Circuit {
  const Network& network;
  Populations& populations;
  Connectivity& connectivity;
  Exchange& exchange;
  DelayedSpike& delayed_spike;
};

/// A spike rule: decides who fires, and hands the spikes to the synapses.
class FiringRule : public SpikeDetector {
 public:
  /// Collective. Appends the step's spikes, which are the same on every rank, and sends them off.
  virtual void fire(uint64_t step, SpikeList& spikes) = 0;
};

/// How the exact rule finds the next spike. All ways find the same one.
enum class Search { candidates, scan, faster };

/// The rules but exact. Their spikes act in a later step, but for those of inhibitory neurons under
/// inhibition-first, which allows no longer delay.
std::unique_ptr<FiringRule> delayed_firing(const Circuit& circuit);

/// The rule exact, for one population. The candidate search needs factored storage.
std::unique_ptr<FiringRule> exact_rule(const Circuit& circuit, Search search);

/// A step with more spikes has run away, and might never end.
size_t most_spikes(const Network& network);

/// Throws RunError in that case.
void check_spike_count(const Network& network, size_t spikes, uint64_t step);

}  // namespace tightrope

// The interface of the spike rules, which decide who fires in a step.
#pragma once

#include <memory>

#include "engine/exact/full_scan.hpp"
#include "engine/rules/delayed_spike.hpp"
#include "neurons/euler_update.hpp"
#include "parallel/exchange.hpp"
#include "synapses/connectivity.hpp"

namespace tightrope {

/// The parts of a simulation that a spike rule works on. They outlive the rule.
struct Circuit {
  const Network& network;
  const Populations& populations;
  std::vector<EulerUpdate>& updates;  // one for each population
  Connectivity& connectivity;
  Exchange& exchange;
  DelayedSpike& delayed_spike;
};

/// A spike rule. During the Euler update it acts as a SpikeDetector, and notes which of this rank's
/// neurons may fire. Simulation then calls `fire`, in which the ranks agree on the step's spikes.
class FiringRule : public SpikeDetector {
 public:
  /// Collective. Appends the step's spikes, which are the same on every rank, and hands them to the
  /// synapses. Throws RunError if there are more than `most_spikes`.
  virtual void fire(uint64_t step, SpikeList& spikes) = 0;

  /// Whether each rank can tell by itself which of its neurons fire. If so, `fire_locally` may
  /// stand in for `fire`. It appends this rank's spikes alone, and neither exchanges nor delivers
  /// them.
  virtual bool can_fire_locally() const { return false; }
  virtual void fire_locally(uint64_t /*step*/, SpikeList& /*spikes*/) {}

  /// Collective. Transfers any state that the rule keeps from one step to the next.
  virtual void save_or_restore(Archive& /*archive*/) {}
};

/// Builds the rule that the network names. Only the rule exact uses `search`.
std::unique_ptr<FiringRule> make_rule(const Circuit& circuit, Search search);

// Each rule has a file of its own, which says what it does.
std::unique_ptr<FiringRule> all_rule(const Circuit& circuit);
std::unique_ptr<FiringRule> single_rule(const Circuit& circuit);
std::unique_ptr<FiringRule> inhibition_first_rule(const Circuit& circuit);
std::unique_ptr<FiringRule> poisson_rule(const Circuit& circuit);
std::unique_ptr<FiringRule> exact_rule(const Circuit& circuit, Search search);

/// The limit on the spikes in one step. Beyond it the activity has run away, and the step might
/// never end.
inline size_t most_spikes(const Network& network) { return 100'000 + 10 * network.neurons(); }

/// Throws RunError if `spikes` exceeds `most_spikes`.
void check_spike_count(const Network& network, size_t spikes, uint64_t step);

}  // namespace tightrope

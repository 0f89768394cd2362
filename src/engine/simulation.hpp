#pragma once

#include <list>

#include "engine/rules/firing_rule.hpp"
#include "engine/signals.hpp"

namespace tightrope {

/// How to compute a network. It changes the results by rounding at most.
struct Method {
  Storage storage = Storage::factored;
  Search search = Search::scan;
};

/// Steps any Network, which must outlive it. All ranks construct and step it together.
class Simulation {
 public:
  Simulation(const Network& network, Method method, const Communicator& communicator);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  void step();

  /// Starts to sum the input of some neurons. Once for a population, before the first step.
  CurrentProbe& probe_currents(size_t population, const Selection& chosen);

  /// Whether this rank's voltages are finite.
  bool is_finite() const;

  void save_or_restore(Archive& archive);

  uint64_t steps_done() const { return step_; }
  double time() const { return network_.timing.time(step_); }
  bool finished() const { return step_ >= network_.timing.steps; }

  // As they stand at the end of the last step.
  const SpikeList& spikes() const { return spikes_; }
  const Signals& signals() const { return signals_; }
  const Neurons& neurons(size_t population) const { return populations_[population]; }
  const Exchange& exchange() const { return exchange_; }
  PhaseClock& clock() { return clock_; }

 private:
  const Network& network_;
  uint64_t step_ = 0;
  PhaseClock clock_;
  Signals signals_;
  Populations populations_;
  Connectivity connectivity_;
  std::vector<EulerUpdate> updates_;  // these two have an entry for each population
  std::vector<Clamps> clamps_;
  Exchange exchange_;
  DelayedSpike delayed_spike_;
  std::list<CurrentProbe> probes_;
  std::unique_ptr<FiringRule> rule_;
  SpikeList spikes_;
};

}  // namespace tightrope

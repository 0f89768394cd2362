// The simulation of a spiking network: owns the neurons, synapses, signals and spike rule, and
// takes them through one time step after another.
#pragma once

#include <list>

#include "engine/rules/firing_rule.hpp"
#include "engine/signals.hpp"
#include "engine/spike_batch.hpp"

namespace tightrope {

/// Choices of algorithm. They affect speed and memory, and change the results only through
/// rounding.
struct Method {
  Storage storage = Storage::factored;
  Search search = Search::scan;  // used only by the rule exact
};

/// Steps a spiking Network, which must outlive it. All ranks construct and step it together.
class Simulation {
 public:
  Simulation(const Network& network, Method method, const Communicator& communicator);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  /// Collective. Advances the signals and the voltages by dt, lets the spike rule choose and
  /// deliver the spikes, applies the clamps, and adds the spikes to the readouts.
  ///
  /// The caller promises not to read the neurons or save the state before `steps_done()` reaches
  /// `next_look`. Until then the neurons may run ahead of the spikes and signals, so that one
  /// exchange serves as many steps as the shortest delay has.
  void step(uint64_t next_look = 0);

  /// Starts to sum the synaptic and external input of the chosen neurons. Call it at most once for
  /// each population, before the first step. The simulation owns the probe.
  CurrentProbe& probe_currents(size_t population, const Selection& chosen);

  /// Whether this rank's voltages are finite.
  bool is_finite() const;

  /// Collective. Writes the state to a checkpoint, or reads it back, between two steps.
  void save_or_restore(Archive& archive);

  uint64_t steps_done() const { return step_; }
  double time() const { return network_.timing.time(step_); }  // s
  bool finished() const { return step_ >= network_.timing.steps; }

  // The state at the end of the last step. `spikes` holds that step's spikes from all ranks, and
  // `neurons` holds only this rank's neurons.
  const SpikeList& spikes() const { return spikes_; }
  const Signals& signals() const { return signals_; }
  const Neurons& neurons(size_t population) const { return populations_[population]; }
  const Exchange& exchange() const { return exchange_; }
  PhaseClock& clock() { return clock_; }

 private:
  void update_neurons(uint64_t step, VectorView input);
  bool take_spikes_from_batch(uint64_t next_look);
  void run_batch(Range steps);

  const Network& network_;
  uint64_t step_ = 0;
  uint64_t next_update_ = 0;    // the step that the neurons take next; beyond `step_` in a batch
  uint64_t longest_batch_ = 1;  // in steps
  PhaseClock clock_;
  Signals signals_;
  Populations populations_;
  Connectivity connectivity_;
  std::vector<EulerUpdate> updates_;  // one for each population
  std::vector<Clamps> clamps_;        // one for each population
  Exchange exchange_;
  DelayedSpike delayed_spike_;
  std::list<CurrentProbe> probes_;
  std::unique_ptr<FiringRule> rule_;
  SpikeList spikes_;
  SpikeBatch batch_;
};

}  // namespace tightrope

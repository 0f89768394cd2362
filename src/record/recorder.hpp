#pragma once

#include <functional>
#include <memory>

#include "engine/simulation.hpp"
#include "hdf5/result_file.hpp"
#include "record/recording.hpp"

namespace tightrope {

/// Watches a spiking network. All calls are collective.
class Recorder {
 public:
  virtual ~Recorder() = default;

  /// After each step.
  virtual void observe(const Simulation& simulation) = 0;

  /// Whether it may be left out in steps without a spike, unless they end a stretch of the signals.
  virtual bool can_skip_quiet_steps() const { return false; }

  /// Comes before it observes a step, if it was left out in so many before that.
  virtual void observe_skipped(const Simulation& /*simulation*/, size_t /*steps*/) {}

  /// Names what it has gathered in memory, for a checkpoint.
  virtual void save_or_restore(Archive& /*archive*/) {}

  /// Whether it has seen a reason to end the run early.
  virtual bool wants_to_stop() const { return false; }

  /// Adds what it found.
  virtual void finish(const Simulation& /*simulation*/, Findings& /*findings*/) {}
};

using Recorders = std::vector<std::unique_ptr<Recorder>>;
using Warn = std::function<void(const std::string&)>;

/// Those that make the summary, which every run has.
Recorders start_measuring(const Network& network, const Recording& recording, const Warn& warn);

/// Those, and the ones that write what `recording` asks for.
Recorders start_recording(const Network& network, const Recording& recording,
                          Simulation& simulation, ResultFile& file, const Warn& warn);

/// Files hold times in ms.
inline double in_ms(const Timing& timing, uint64_t steps) {
  return static_cast<double>(steps) * (timing.dt * 1e3);
}

/// /spikes/<population>
std::unique_ptr<Recorder> spike_recorder(ResultFile& file, const Network& network,
                                         size_t population);

/// /signals
std::unique_ptr<Recorder> signal_recorder(ResultFile& file, const Network& network, uint64_t every);

/// /report/<population>
std::unique_ptr<Recorder> voltage_recorder(ResultFile& file, const Timing& timing, uint64_t every,
                                           const Neurons& neurons, Selection chosen);

/// /currents/<population>
std::unique_ptr<Recorder> current_recorder(ResultFile& file, const Timing& timing, uint64_t every,
                                           const Population& population, const Selection& chosen,
                                           CurrentProbe& probe);

/// /network/<population>/kernels and thresholds
std::unique_ptr<Recorder> kernel_recorder(size_t population);

/// What Network::field asks for. It calls `warn` and ends the run if the activity runs away.
std::unique_ptr<Recorder> field_meter(const Network& network, Warn warn);

/// The coding error and the rates, from the step `from` on.
std::unique_ptr<Recorder> accuracy_meter(const Network& network, uint64_t from);

/// What Network::efficiency asks for, from the step `from` on.
std::unique_ptr<Recorder> efficiency_meter(const Network& network, size_t population,
                                           uint64_t from);

/// Calls `warn` when the network first ping-pongs, and when it first saturates.
std::unique_ptr<Recorder> health_monitor(const Network& network, Warn warn);

}  // namespace tightrope

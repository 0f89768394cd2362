// The interface of everything that observes a run: the recorders here, and the meters in measures/.
//
// To add one, write a file that defines a Recorder and a function that returns its RecorderKind,
// and name that function in run/recorder_list.cpp. docs/architecture.md has the steps.
#pragma once

#include <functional>
#include <memory>

#include "engine/simulation.hpp"
#include "hdf5/result_file.hpp"
#include "rate/rate_simulation.hpp"
#include "tightrope/config/settings.hpp"

namespace tightrope {

/// Observes a spiking or a rate network. A recorder keeps a reference to the simulation, which it
/// takes from the RecorderContext. All ranks make every call together, so it may use collectives.
class Recorder {
 public:
  virtual ~Recorder() = default;

  /// Called after each step.
  virtual void observe() = 0;

  /// Whether `observe` may be skipped in steps without a spike, which speeds up small networks. It
  /// is still called before Signals discards its history, so `observe_skipped` can read the target
  /// and the estimate of every skipped step.
  virtual bool can_skip_quiet_steps() const { return false; }

  /// Called before `observe` with the number of spike-free steps that were skipped.
  virtual void observe_skipped(size_t /*steps*/) {}

  /// Returns n if `observe` reads the neurons only when `steps_done()` is a multiple of n, or 0 if
  /// it reads only spikes and signals. In between, the neurons may run ahead to save exchanges.
  virtual uint64_t neuron_interval() const { return 1; }

  /// Saves or restores the state that the recorder holds in memory, for a checkpoint. Data that was
  /// pushed to a Stream is saved by the result file, and needs nothing here. Earlier checkpoints
  /// lack a new item, so ask `Archive::lacks` before adding one to an existing recorder.
  virtual void save_or_restore(Archive& /*archive*/) {}

  /// Whether `wants_to_stop` can ever be true. If so, `wants_to_stop` is called after each step.
  virtual bool may_stop_run() const { return false; }

  /// Whether the recorder has found a reason to end the run early. All ranks must agree.
  virtual bool wants_to_stop() const { return false; }

  /// Called once at the end, to add summary values, tables and warnings.
  virtual void finish(Findings& /*findings*/) {}
};

using Recorders = std::vector<std::unique_ptr<Recorder>>;

/// Shows the user a warning while the run goes on.
using Warn = std::function<void(const std::string&)>;

/// The settings that all recorders share, in steps.
struct Sampling {
  uint64_t every = 1;         // a sample is due when steps_done() is a multiple of this
  uint64_t measure_from = 0;  // the first step that the summary covers
};

/// What a recorder is built from. The objects that it points to outlive the recorder, but the
/// context itself does not, so a recorder copies the members that it needs.
struct RecorderContext {
  const Network& network;
  Sampling sampling;
  Simulation* spiking;          // null in a rate network
  const RateSimulation* rates;  // null in a spiking network
  ResultFile* file;             // null only for meters, in a run that writes no result
  Communicator communicator;
  Warn warn;
};

constexpr size_t kDatasetBytes = 3000;  // what HDF5 stores for a dataset beside its numbers

/// The bytes that one kind of recorder takes, for --dry-run and for the check that a run fits.
struct Footprint {
  double memory_on_each_rank = 0;  // without the buffers of streams
  double memory_over_ranks = 0;    // shared out among the ranks, like the neurons
  double file_once = 0;
  double file_per_sample = 0;
  double file_per_spike = 0;
};

/// What the settings ask of one kind of recorder.
struct RecorderPlan {
  /// Builds the recorders, such as one for each population, and appends them to `recorders`. The
  /// function is empty if the settings ask for none.
  std::function<void(const RecorderContext& context, Recorders& recorders)> start;
  Footprint footprint;
};

/// One quantity that a run can record or measure.
struct RecorderKind {
  Keys keys;  // the keys that it adds to every model; their names begin with "record."

  /// Reads the keys, before the simulation is allocated. If the network lacks the quantity, as a
  /// rate network lacks spikes, it returns an empty plan and leaves the keys unread. A flag that
  /// sets an unread key is then refused.
  RecorderPlan (*plan)(const Settings& settings, const Network& network);
};

/// A plan with one recorder, made as `Type(context)`.
template <class Type>
RecorderPlan one_recorder(Footprint footprint = {}) {
  return {[](const RecorderContext& context, Recorders& recorders) {
            recorders.push_back(std::make_unique<Type>(context));
          },
          footprint};
}

/// A plan with a recorder for each population, made as `Type(context, population)`.
template <class Type>
RecorderPlan one_for_each_population(Footprint footprint = {}) {
  return {[](const RecorderContext& context, Recorders& recorders) {
            for (size_t p = 0; p < context.network.populations.size(); ++p)
              recorders.push_back(std::make_unique<Type>(context, p));
          },
          footprint};
}

/// Reads a key that is "all" or "none".
inline bool is_recorded(const Value& value) { return value.choice({"none", "all"}) == 1; }

/// Converts a number of steps to ms, the unit of the times in a result.
inline double in_ms(const Timing& timing, uint64_t steps) {
  return static_cast<double>(steps) * (timing.dt * 1e3);
}

}  // namespace tightrope

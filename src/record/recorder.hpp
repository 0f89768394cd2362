// The interface of everything that observes a run: the recorders here, and the meters in measures/.
//
// To add one, write a file that defines a Recorder and a function that returns its RecorderKind,
// and name that function in run/recorder_list.cpp. spike_recorder.cpp is the example.
#pragma once

#include <functional>
#include <memory>

#include "engine/simulation.hpp"
#include "hdf5/result_file.hpp"
#include "rate/rate_simulation.hpp"
#include "tightrope/config/settings.hpp"

namespace tightrope {

/// Observes a spiking or a rate network, through a reference to its simulation that it keeps.
/// All ranks make every call together, so a recorder may use collectives.
class Recorder {
 public:
  virtual ~Recorder() = default;

  /// Called after each step.
  virtual void observe() = 0;

  /// Whether `observe` may be left out in steps without a spike, which speeds up small networks. It
  /// is still called whenever the Signals are about to forget those steps.
  virtual bool can_skip_quiet_steps() const { return false; }

  /// Called before `observe` with the number of spike-free steps that were skipped.
  virtual void observe_skipped(size_t /*steps*/) {}

  /// Names the state that it holds in memory, for a checkpoint. Streams are saved without this.
  virtual void save_or_restore(Archive& /*archive*/) {}

  /// Whether `wants_to_stop` can ever be true. It is then asked after each step.
  virtual bool may_stop_run() const { return false; }

  /// Whether it has found a reason to end the run early. All ranks must agree.
  virtual bool wants_to_stop() const { return false; }

  /// Called once at the end, to add summary values, tables and warnings.
  virtual void finish(Findings& /*findings*/) {}
};

using Recorders = std::vector<std::unique_ptr<Recorder>>;

/// Shows the user a warning while the run goes on.
using Warn = std::function<void(const std::string&)>;

/// The settings that all recorders share, in steps.
struct Sampling {
  uint64_t every = 1;         // between samples: take one when steps_done() is a multiple of it
  uint64_t measure_from = 0;  // the first step that the summary covers
};

/// What a recorder is built from. All that it refers to outlives the recorder.
struct RecorderContext {
  const Network& network;
  Sampling sampling;
  Simulation* spiking;          // null in a rate network
  const RateSimulation* rates;  // null in a spiking network
  ResultFile* file;             // null only for meters, in a run that writes no result
  Communicator communicator;
  Warn warn;
};

/// What the settings ask of one kind of recorder.
struct RecorderPlan {
  /// Appends the recorders, such as one for each population. Empty if none is wanted.
  std::function<void(const RecorderContext& context, Recorders& recorders)> start;
  double bytes = 0;  // on each rank, for the estimate of memory; buffers of streams need not count
};

/// One quantity that a run can record or measure.
struct RecorderKind {
  Keys keys;  // its own, which every model then has; they begin with "record."

  /// Reads the keys before anything is allocated. Where the quantity does not exist, as spikes in a
  /// rate network, it returns an empty plan without reading them, so that such a flag is refused.
  RecorderPlan (*plan)(const Settings& settings, const Network& network);
};

/// A plan with one recorder, made as `Type(context)`.
template <class Type>
RecorderPlan one_recorder(double bytes = 0) {
  return {[](const RecorderContext& context, Recorders& recorders) {
            recorders.push_back(std::make_unique<Type>(context));
          },
          bytes};
}

/// A plan with a recorder for each population, made as `Type(context, population)`.
template <class Type>
RecorderPlan one_for_each_population(double bytes = 0) {
  return {[](const RecorderContext& context, Recorders& recorders) {
            for (size_t p = 0; p < context.network.populations.size(); ++p)
              recorders.push_back(std::make_unique<Type>(context, p));
          },
          bytes};
}

/// Reads a key that is "all" or "none".
inline bool is_recorded(const Value& value) { return value.choice({"none", "all"}) == 1; }

/// The time after this many steps in ms, which is the unit of all times in a result.
inline double in_ms(const Timing& timing, uint64_t steps) {
  return static_cast<double>(steps) * (timing.dt * 1e3);
}

}  // namespace tightrope

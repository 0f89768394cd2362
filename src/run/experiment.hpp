// A simulation together with its recorders, behind one interface for spiking and rate networks.
#pragma once

#include "run/plan.hpp"

namespace tightrope {

/// A network that is being simulated, with the recorders that observe it. `run` and `tune` drive
/// it. `advance`, `save_or_restore` and `finish` are collective.
class Experiment {
 public:
  virtual ~Experiment() = default;

  /// Takes steps until `steps_done()` reaches `until`, or until a recorder wants to stop.
  virtual void advance(uint64_t until) = 0;

  virtual uint64_t steps_done() const = 0;

  /// Whether this rank's voltages or rates are all finite.
  virtual bool is_finite() const = 0;

  /// Whether a recorder has found a reason to end the run early.
  bool wants_to_stop() const { return std::ranges::any_of(recorders_, &Recorder::wants_to_stop); }

  /// Saves or restores the simulation and the recorders.
  virtual void save_or_restore(Archive& archive) = 0;

  /// Adds the summary, tables and warnings, once at the end of the run. The writers that it adds to
  /// `findings` refer to the experiment, which must outlive them.
  virtual void finish(Findings& findings) = 0;

 protected:
  Recorders recorders_;
};

/// Collective. Allocates the plan's network and starts its recorders, or only the meters if `file`
/// is null. The plan and the file must outlive the experiment.
std::unique_ptr<Experiment> start_experiment(const Plan& plan, ResultFile* file,
                                             const Communicator& communicator, const Warn& warn);

}  // namespace tightrope

#pragma once

#include "record/recorder.hpp"
#include "run/plan.hpp"

namespace tightrope {

/// A simulation with its recorders, of a spiking network or a rate network. Calls are collective.
class Experiment {
 public:
  virtual ~Experiment() = default;

  /// Takes steps until `until` are done, or until it has a reason to end early.
  virtual void advance(uint64_t until) = 0;

  virtual uint64_t steps_done() const = 0;
  virtual bool wants_to_stop() const = 0;

  /// For this rank alone.
  virtual bool is_finite() const = 0;

  virtual void save_or_restore(Archive& archive) = 0;

  /// What it adds may refer to the experiment.
  virtual void finish(Findings& findings) = 0;
};

std::unique_ptr<Experiment> start_experiment(const Plan& plan, ResultFile& file,
                                             const Communicator& communicator, const Warn& warn);

}  // namespace tightrope

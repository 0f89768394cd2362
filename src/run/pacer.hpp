// Divides a run into batches of steps, between which the caller can show progress, look for a
// request to stop and save a checkpoint.
#pragma once

#include "run/console.hpp"
#include "run/experiment.hpp"

namespace tightrope {

/// Adapts the number of steps in a batch so that a batch takes about 50 ms of wall time. All ranks
/// use the time of the slowest, so they end each batch at the same step. The plan must outlive the
/// pacer.
class Pacer {
 public:
  Pacer(const Plan& plan, const Communicator& communicator)
      : plan_(plan), communicator_(communicator) {}

  /// Collective. Runs one batch, which ends early at a checkpoint or at the end of the run. It
  /// calls `check_finite` if at least 200 steps have passed since the last check.
  void advance(Experiment& experiment);

  /// Whether checkpoint.every asks for a checkpoint after this many steps.
  bool is_checkpoint(uint64_t steps_done) const {
    return plan_.checkpoint.every > 0 && steps_done % plan_.checkpoint.every == 0;
  }

  /// Collective. Throws RunError if a voltage or a rate on any rank is NaN or infinite.
  void check_finite(const Experiment& experiment);

 private:
  const Plan& plan_;
  Communicator communicator_;
  uint64_t batch_steps_ = 1;  // the steps in a batch
  uint64_t checked_at_ = 0;   // the step of the last `check_finite`
};

}  // namespace tightrope

#pragma once

#include "run/console.hpp"
#include "run/experiment.hpp"

namespace tightrope {

/// Paces the ranks' looks at the world outside the simulation, about 20 times a second.
class Pacer {
 public:
  Pacer(const Plan& plan, const Communicator& communicator)
      : plan_(plan), communicator_(communicator) {}

  /// Collective. Advances to the next look, checkpoint or end. Throws RunError at a NaN.
  void advance(Experiment& experiment);

  bool is_checkpoint(uint64_t steps_done) const {
    return plan_.checkpoint.every > 0 && steps_done % plan_.checkpoint.every == 0;
  }

  /// Collective. Throws RunError if any rank holds a number that is not finite.
  void check_finite(const Experiment& experiment);

 private:
  const Plan& plan_;
  Communicator communicator_;
  uint64_t stride_ = 1;
  uint64_t checked_at_ = 0;
};

}  // namespace tightrope

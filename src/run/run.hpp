// Carries out one plan, from the first step or a checkpoint to the finished result file.
#pragma once

#include "run/console.hpp"
#include "run/resume.hpp"

namespace tightrope {

struct RunOptions {
  Intent intent;
  bool retain_checkpoint = false;  // keep the last step's state, so the run can be extended
  Attributes labels;               // extra attributes for the root of the result file
};

/// Collective. Simulates the plan and writes the result to `output`. If a signal or the limit on
/// wall time interrupts the run, it saves a checkpoint and throws Stopped. Throws InputError if the
/// files at `output` conflict with the plan, and RunError if the simulation or a write fails.
void run(const Plan& plan, const std::filesystem::path& output, const Communicator& communicator,
         Console& console, const RunOptions& options = {});

}  // namespace tightrope

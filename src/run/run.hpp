#pragma once

#include "run/console.hpp"
#include "run/resume.hpp"

namespace tightrope {

struct RunOptions {
  Intent intent;
  bool retain_checkpoint = false;  // of the last step, from which the run can be extended
  Attributes labels;               // for the root of the file
};

/// Collective. Simulates the plan into `output`. Throws Stopped after a checkpoint that ends the
/// job.
void run(const Plan& plan, const std::filesystem::path& output, const Communicator& communicator,
         Console& console, const RunOptions& options = {});

}  // namespace tightrope

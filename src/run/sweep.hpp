#pragma once

#include <filesystem>

#include "config/study.hpp"
#include "run/console.hpp"
#include "run/plan.hpp"

namespace tightrope {

struct Sweep {
  std::string name;
  std::vector<StudyPoint> points;
  std::filesystem::path folder;
  size_t task = 0;  // this job's number among `tasks` that share the work, from 0
  size_t tasks = 1;
  Range sizes{0, SIZE_MAX};  // leaves points with other numbers of neurons to other jobs
  bool force = false;        // run complete points again
  bool resume = false;       // extend complete points to a longer duration
  bool dry_run = false;      // only list them
};

/// Collective. Checks every point, and then runs those of this task that are not complete.
void run_sweep(const Sweep& sweep, const Models& models, const Communicator& communicator,
               Console& console);

}  // namespace tightrope

// Words what --dry-run prints: the settings of a run, and the memory and disk that it needs.
#pragma once

#include "run/plan.hpp"

namespace tightrope {

/// The plan as an INI file, which ends with comments on what the run needs on `ranks` ranks.
std::string describe_dry_run(const Plan& plan, size_t ranks);

/// The same needs and the numbers used, in part of one line, for a point of a sweep.
std::string describe_needs(const Plan& plan, size_t ranks);

}  // namespace tightrope

#pragma once

#include "hdf5/result_file.hpp"
#include "run/plan.hpp"

namespace tightrope {

/// Why a stored run is not this plan, as in "neurons = 400, not 800", or nothing. Keys that it
/// lacks must have their defaults, and users' files count by their contents.
std::string first_difference(const Plan& plan, const StoredRun& stored,
                             std::string_view ignored_key = "");

enum class Start { afresh, from_checkpoint, nothing_to_do };

struct Intent {
  bool resume = false;
  bool force = false;
};

/// Collective. Looks at what `output` and its checkpoint hold. Throws InputError where a run would
/// lose any of it, or would mix two networks.
Start choose_start(const Plan& plan, const std::filesystem::path& output, Intent intent,
                   const Communicator& communicator);

}  // namespace tightrope

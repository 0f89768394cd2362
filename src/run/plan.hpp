#pragma once

#include "engine/simulation.hpp"
#include "models/built_in.hpp"
#include "readers/file_loader.hpp"
#include "run/recorder_list.hpp"
#include "tightrope/models/model.hpp"

namespace tightrope {

/// These settings leave the result as it is, so they are no part of its config.
struct Checkpointing {
  uint64_t every = 0;            // steps; 0 for never
  double wall_time = kInfinity;  // s since the program started
};

/// A run, checked and ready. It is small, whatever the size of the network.
struct Plan {
  Network network;
  Method method;
  Recording recording;
  Checkpointing checkpoint;
  Values settings;     // those that define the run
  std::string config;  // INI text that makes this plan again
  std::string commented_config;
  std::string checksums;  // of the users' files, as INI text
  Value size;             // the setting to name if it does not fit
};

/// The keys that every model has.
Keys common_keys();

/// The numbers that the run uses where its settings say something else, as in "noise = 0.006".
std::vector<std::string> used_numbers(const Plan& plan);

/// Expands the preset, builds and checks the model's network, and reads all other settings. Throws
/// InputError. With `files` it loads those that the settings name, and is then collective.
Plan make_plan(const Values& values, const Models& models = built_in_models(),
               FileLoader* files = nullptr);

}  // namespace tightrope

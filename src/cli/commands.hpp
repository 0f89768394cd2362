#pragma once

#include "cli/arguments.hpp"
#include "parallel/communicator.hpp"
#include "run/console.hpp"
#include "tightrope/models/model.hpp"

namespace tightrope::cli {

struct Context {
  const Arguments& arguments;
  const Models& models;
  const Communicator& communicator;
  Console& console;
};

void run_command(const Context& context);
void sweep_command(const Context& context);
void tune_command(const Context& context);

/// What `tightrope presets` prints.
std::string describe_presets(const Arguments& arguments, const Models& models);

/// With `models`, it lists their keys too.
std::string usage(const Models& models = {});

}  // namespace tightrope::cli

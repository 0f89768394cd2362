// The subcommands run, sweep, tune and presets, and the help text. program.cpp chooses among them.
#pragma once

#include "cli/arguments.hpp"
#include "parallel/communicator.hpp"
#include "run/console.hpp"
#include "tightrope/models/model.hpp"

namespace tightrope::cli {

/// What a subcommand that simulates is given. The caller owns all four objects.
struct Context {
  const Arguments& arguments;
  const Models& models;  // the built-in models and those that an outside program adds
  const Communicator& communicator;
  Console& console;
};

/// These three are collective. They throw InputError for bad input and RunError for a failed run.
/// `run` and `sweep` throw Stopped if they stop early and can be resumed.
void run_command(const Context& context);
void sweep_command(const Context& context);
void tune_command(const Context& context);

/// Returns what `tightrope presets` prints: the list of presets and studies, or the INI text of the
/// one that the source names. It needs no MPI.
std::string describe_presets(const Arguments& arguments, const Models& models);

/// Returns the help text. If `models` are given, the text also lists their keys and defaults.
std::string usage(const Models& models = {});

}  // namespace tightrope::cli

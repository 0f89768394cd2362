// Splits the words after a subcommand into its source, its own options and the model's settings.
#pragma once

#include <span>
#include <string>

#include "tightrope/config/ini.hpp"

namespace tightrope::cli {

/// A subcommand's command line. An option that was not given is empty or false.
struct Arguments {
  std::string source;  // the name of a preset or study, or the path of a file
  std::string output;  // the result file, or the folder of a sweep
  std::string task;    // for a sweep, as typed: K/COUNT
  std::string sizes;   // for a sweep, as typed: LEAST..MOST
  std::string ranks;   // for a dry run, as typed: the number of ranks to estimate for
  bool resume = false;
  bool force = false;
  bool dry_run = false;
  bool quiet = false;
  bool help = false;
  Values flags;  // every other --key value, in the order given
};

/// Parses the words that follow the subcommand's name, and throws InputError if they are malformed.
/// The keys in `flags` depend on the model, so they are checked later, when the plan is made.
Arguments parse_arguments(std::span<const std::string> words);

}  // namespace tightrope::cli

// The exceptions that end a job in an orderly way, each with its own exit status.
#pragma once

#include <stdexcept>

namespace tightrope {

// All ranks must throw these exceptions together, so that rank 0 can report the error and MPI can
// shut down normally. Any other exception may have arisen on one rank only, and aborts the job.

/// The user's flags, settings or files are invalid. Exit status 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A valid run failed, for example because its output cannot be written. Exit status 1.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The job was asked to stop, and can be resumed. Exit status 75.
struct Stopped : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace tightrope

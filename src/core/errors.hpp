#pragma once

#include <stdexcept>

namespace tightrope {

// Every rank throws these two together, so one rank reports them and all leave in order.
// Any other exception may be one rank's alone, and aborts the job.

/// The request cannot be run. Exit status 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The run cannot go on. Exit status 1.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The job was asked to stop, and can be resumed. Exit status 75.
struct Stopped : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace tightrope

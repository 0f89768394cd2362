// The entry point of the command-line program, for Tightrope's own `main` and for yours.
#pragma once

#include "tightrope/models/model.hpp"

namespace tightrope {

/// Runs the command in `argv`, with `own_models` available beside the built-in models. Call it
/// once, on every rank; it starts and ends MPI and PETSc itself, and reports any error. It returns
/// the exit status for `main`: 0 for success, 1 for a failed run, 2 for bad input, and 75 for a run
/// that was stopped early and can be resumed.
int run_program(int argc, char** argv, const Models& own_models = {});

}  // namespace tightrope

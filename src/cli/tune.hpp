// The work of `tightrope tune`: finds the excitatory weights that give a spiking ring the field
// size that the user asks for.
#pragma once

#include "run/console.hpp"
#include "run/plan.hpp"

namespace tightrope {

struct TuneOptions {
  bool search = true;    // refine the theory's weights by simulation
  double tolerance = 0;  // the accepted error of the field size, in features
};

/// Collective. Tunes the ring that `values` describe to the size in its key field-size. Returns INI
/// text: comments on the tuning, a blank line, and the tuned settings. Throws InputError if the
/// model is not `ring`, and RunError if the search does not come within the tolerance.
std::string tune(const Values& values, const TuneOptions& options, const Communicator& communicator,
                 Console& console);

}  // namespace tightrope

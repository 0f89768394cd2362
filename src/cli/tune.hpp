#pragma once

#include "run/console.hpp"
#include "run/plan.hpp"

namespace tightrope {

struct TuneOptions {
  bool search = true;
  double tolerance = 0;  // of the field size
};

/// Collective. Tunes the ring that `values` describe for its field-size, and returns it as INI
/// text. Throws RunError if the search ends further from that size than the tolerance.
std::string tune(const Values& values, const TuneOptions& options, const Communicator& communicator,
                 Console& console);

}  // namespace tightrope

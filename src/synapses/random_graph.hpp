#pragma once

#include "parallel/petsc_matrix.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// How a matrix holds a wiring's delays. They are cut into stages of equal length, and a source
/// neuron has a row for each stage. A column holds the delay's place within its stage in the low
/// bits, and the local target above them.
struct DelayLayout {
  /// For a rank with so many targets.
  DelayLayout(const Network& network, const Wiring& wiring, size_t targets);

  uint64_t stage_length() const { return uint64_t{1} << bits; }  // steps

  uint64_t horizon;  // a power of two that no delay exceeds
  unsigned bits;
  size_t stages;
};

size_t source_count(const Network& network, const Wiring& wiring);

/// The synapses onto the `local` targets. A target's sources and delays are drawn from its own id,
/// so they do not depend on the number of ranks.
PatternBlock draw_graph(const Network& network, const Wiring& wiring, Range local,
                        const DelayLayout& layout);

}  // namespace tightrope

// A step works through a rank's neurons in blocks that fit the cache. A block consists of groups of
// kGroup = 32 slots, and a slot is a neuron's index in the rank's arrays.
#pragma once

#include <bit>

#include "neurons/vector_loops.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// The number of slots in a full block. A block gets its noise, its update and its threshold test
/// before the next block is started. It must have fewer groups than `Groups` has bits.
constexpr size_t kBlock = 60 * kGroup;

/// Whether the arrays of this many neurons are too large to stay in the nearer caches.
constexpr bool outgrows_cache(size_t slots) { return slots > 16 * kBlock; }

/// A block that has just taken its Euler step, and the groups in it that may hold a spike.
struct UpdatedBlock {
  Range slots;
  Groups flagged = 0;  // a bit for each group with a neuron above the cutoff; bit 0 is the first
  double cutoff = -kInfinity;  // the Cutoff::level that the neurons were compared with

  static UpdatedBlock all_flagged(Range slots) {
    return {slots, (Groups{1} << slots.size() / kGroup) - 1};
  }

  /// Calls `visit` with the slots of each run of consecutive flagged groups.
  template <class Visit>
  void for_each_run(const Visit& visit) const {
    for (Groups left = flagged; left != 0;) {
      const int start = std::countr_zero(left);
      const int end = start + std::countr_one(left >> start);
      visit(Range{slots.first + start * kGroup, slots.first + end * kGroup});
      left = left >> end << end;
    }
  }
};

}  // namespace tightrope

// The SIMD loops with which a rank rules out most of its neurons as candidates.
#pragma once

#include <algorithm>

#include "neurons/vector_loops.hpp"

namespace tightrope {

/// A level for the own part of each slot's voltage.
struct Levels {
  double common;         // holds for all slots if `by_slot` is null
  const float* by_slot;  // holds each slot's level if `lengths` is null
  // Otherwise a slot's level is its threshold, plus its entries here and in `by_slot` multiplied.
  const double* lengths;
};

/// Writes to `found` the slots of these groups whose own part starts or ends the step above their
/// level. Returns how many they are. The groups count from slot 0 of `neurons`.
size_t find_above(const Columns& neurons, const Levels& levels, Groups groups, uint32_t* found);

/// Two levels for the own part of a voltage: one at some phase, and one at the end of the step.
struct Cutoffs {
  double remaining;  // the part of the step after that phase
  double first;
  double last;

  bool is_passed(double own, double rise) const {
    return std::max(own - remaining * rise - first, own - last) > 0;
  }
};

constexpr size_t kWordSlots = 64;  // the slots whose bits fill one word

/// Returns a bit for each of kWordSlots consecutive neurons, which is set if it passes a cutoff.
uint64_t find_passing(const double* own, const double* rise, const Cutoffs& cutoffs);

}  // namespace tightrope

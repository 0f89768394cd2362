// The SIMD loops with which a rank rules out most of its neurons as candidates.
#pragma once

#include <algorithm>

#include "neurons/vector_loops.hpp"

namespace tightrope {

constexpr double kCutoffMargin = 1e-10;  // relative room for rounding errors in a cutoff

/// Writes to `found` the slots of these groups whose own part starts or ends the step above their
/// entry of `cutoffs`, or above `level` if that is null. Returns how many they are. The groups
/// count from slot 0 of `neurons`.
size_t find_above(const Columns& neurons, double level, const float* cutoffs, Groups groups,
                  uint32_t* found);

/// Like `find_above`, where the cutoff of slot i is its threshold − limits[i]·lengths[i].
size_t find_nearer(const Columns& neurons, const double* limits, const double* lengths,
                   Groups groups, uint32_t* found);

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

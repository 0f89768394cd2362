// Describes where the shared part e of the voltage goes in one dimension, in which it is a number.
#pragma once

#include <algorithm>

#include "engine/exact/candidate_store.hpp"
#include "neurons/vector_loops.hpp"

namespace tightrope {

/// Stands for an infinite value of e, whose product with 0 would be NaN.
constexpr double kFar = 1e150;

/// Two bounds on e. `highest` concerns the neurons with positive kernels, and `lowest` those with
/// negative ones. So each bound counts by itself, and the two may cross.
struct Interval {
  double lowest = -kFar;
  double highest = kFar;

  static Interval none() { return {kInfinity, -kInfinity}; }

  bool contains(const Interval& other) const {
    return other.lowest >= lowest && other.highest <= highest;
  }
  Interval widened(double by) const { return {lowest - by, highest + by}; }
};

inline Interval hull(const Interval& a, const Interval& b) {
  return {std::min(a.lowest, b.lowest), std::max(a.highest, b.highest)};
}
inline Interval overlap(const Interval& a, const Interval& b) {
  return {std::max(a.lowest, b.lowest), std::min(a.highest, b.highest)};
}

/// The straight line on which e moves through the rest of the step, unless a spike comes.
struct Path {
  double last;  // at the end of the step, with the spikes so far
  double rise;  // over the whole step

  double at(double phase) const { return last + (phase - 1) * rise; }
  Interval between(double from, double until) const {
    return {std::min(at(from), at(until)), std::max(at(from), at(until))};
  }
  double rounding() const { return kRounding * (std::abs(last) + std::abs(rise)); }
};

/// An interval of e, from one phase of the step until another.
struct Window {
  Interval interval;
  double from = 0;
  double until = 1;

  /// Whether a candidate may be over threshold somewhere in the window. A muted one is not. The
  /// vector loop `find_admitted` rounds differently, but neither leaves out a neuron that can fire.
  bool admits(const Candidate& candidate, double kernel) const {
    const double gap = candidate.threshold - candidate.own +
                       std::min((1 - from) * candidate.rise, (1 - until) * candidate.rise);
    return gap - candidate.rounding() <
           std::max(kernel * interval.lowest, kernel * interval.highest);
  }
};

}  // namespace tightrope

// The SIMD loops of the rule exact, which find the neurons that cross threshold within a step.
// cone_search.hpp explains "distance" and "reach".
#pragma once

#include <algorithm>
#include <limits>

#include "engine/exact/candidate_store.hpp"
#include "neurons/neurons.hpp"

namespace tightrope {

/// Like `unrolled`, but also for four dimensions, which are common under this rule.
template <class Body>
[[gnu::always_inline]] inline decltype(auto) unrolled_to_four(size_t size, const Body& body) {
  if (size == 4) return body(std::integral_constant<size_t, 4>());
  return unrolled(size, body);
}

/// A moment within a step. Voltages are taken to move linearly through the step.
struct Moment {
  VectorView shared;       // at the end of the step, with the spikes so far
  VectorView shared_rise;  // over the whole step, apart from spikes
  double remaining;        // the part of the step still to come
};

/// Finds the next neuron to fire in this step. A neuron that is already over threshold has its
/// excess voltage as its urgency. One that crosses later has minus the time until then, in steps.
MostUrgent first_crossing(const Columns& neurons, const Moment& now, Range slots);

/// The phase at which a neuron fires, given the urgency that `first_crossing` found for it at
/// `phase`. The phase is 0 at the start of the step, and 1 at its end, or if the neuron does not
/// fire.
inline double phase_of(double urgency, double phase) {
  return std::min(1.0, phase - std::min(urgency, 0.0));
}

/// A value e of the shared part of the voltage, at which the tree of cones is searched.
struct Probe {
  Vector direction;     // e/‖e‖, or 0
  double length = 0;    // ‖e‖
  double rounding = 0;  // is added to every reach
  double excess = 0;    // the voltage by which the winner is over threshold, if it is
};

/// The number of boxes in a node of the tree. A box encloses the directions of some kernels.
constexpr size_t kWays = 8;

struct Reached {
  uint32_t boxes;  // a bit for each
  uint32_t best;   // the one whose nearest distance is passed the most, if there is any
};

/// Finds the boxes whose nearest distance the probe reaches, of those that have a bit in `among`. A
/// node is 2 + 2J rows of kWays numbers: the nearest distances, the low corners, the high ones, and
/// the leads (see Stretch).
///
/// A kernel's direction d and the probe's direction ê are unit vectors, so dᵀê = 1 − ‖d − ê‖²/2.
/// The reach is ‖e‖·(1 − r²/2) + rounding, where r is the distance from ê to the box that holds d.
/// The winner's lead is taken off it.
Reached find_reached(const double* node, const Probe& probe, uint32_t among);

/// The stretch of a step from the present to the next event, and the reach into one cone at its two
/// ends. The straight line between them bounds the part of e along every kernel of the cone.
struct Stretch {
  double from;
  double until;  // at most 1
  double first_reach;
  double last_reach;
  double lead;        // of a winner, for each unit of voltage by which it is over threshold
  double excess = 0;  // the voltage for which the lead has been taken off the reach

  double reach() const { return std::max(first_reach, last_reach); }

  /// The phase at which a rising reach comes to a level, or `from` if it starts above that.
  double phase_at(double level) const {
    return from + std::max(level - first_reach, 0.0) / (last_reach - first_reach) * (until - from);
  }

  /// Keeps only what is left to a neuron that has to match an urgency (see `first_crossing`).
  [[gnu::always_inline]] void cut_to(double urgency) {
    if (urgency > excess) {
      first_reach -= lead * (urgency - excess);
      last_reach = first_reach;
      until = from;
      excess = urgency;
    } else if (urgency <= 0 && from - urgency < until) {
      last_reach = first_reach + (first_reach - last_reach) * urgency / (until - from);
      until = from - urgency;
    }
  }
};

/// A lower bound on a candidate's distance, start + slope·phase, which counts from some origin. It
/// allows for the rounding errors of single precision, in which twice as many fit a vector.
struct DistanceLine {
  float start;
  float slope;
};

constexpr float kMostReach = 1e36F;  // a reach, less the origin, is clamped to this either way
constexpr DistanceLine kUnreachable{2 * kMostReach, 0};
constexpr DistanceLine kAlwaysReached{-kMostReach, 0};

inline DistanceLine line_of(const Candidate& candidate, double origin) {
  const double start = candidate.distance_at(0) - origin;
  const double slope = -candidate.rise * candidate.per_length;
  const double size = std::abs(start) + std::abs(slope);
  if (!(size < kMostReach / 2)) [[unlikely]]
    return candidate.threshold == kInfinity ? kUnreachable : kAlwaysReached;
  // Start, slope, phase and sum are each rounded by at most 2⁻²⁴ of their size.
  const double margin = 0x1p-22 * size + std::numeric_limits<float>::min();
  return {static_cast<float>(start - margin), static_cast<float>(slope)};
}

/// Rows of the store, each with a DistanceLine and the number of its candidate's record. The loops
/// read on to `padded_rows(count)`, where they must find more such rows, or kUnreachable.
struct Lines {
  uint32_t first_row = 0;
  uint32_t count = 0;
  double origin = 0;
};

constexpr size_t kRowPadding = 8;  // the most lines in one vector

constexpr size_t padded_rows(size_t rows) {
  return (rows + kRowPadding - 1) / kRowPadding * kRowPadding;
}

/// Writes the rows that come down to `limit` between two phases to `found`, in order, and returns
/// how many they are.
size_t find_near(const CandidateStore& store, const Lines& lines, double limit, double from,
                 double until, uint32_t* found);

/// Makes the choice of `first_crossing` among the candidates that enter it. Ties go to the lowest
/// id.
struct Race {
  /// The arguments must outlive this object. `rise` is what the step adds to e, apart from spikes.
  Race(const CandidateStore& candidates, const Neurons& own_neurons, VectorView rise);

  void start() {
    urgency = -kInfinity;
    tested = lines_read = 0;
  }

  /// Enters the candidates whose lines the stretch reaches, and cuts the stretch to a new winner,
  /// who may also fire after it. No candidate may come below `nearest` in the rest of the step.
  void enter(const Lines& lines, Stretch& stretch, double nearest) {
    enter_loop(*this, lines, stretch, nearest);
  }

  const CandidateStore& store;
  const Neurons& neurons;
  VectorView shared_rise;
  void (*enter_loop)(Race&, const Lines&, Stretch&, double);  // too short to choose at each call

  double urgency = -kInfinity;  // of the winner so far
  size_t winner = 0;            // its record
  uint32_t tested = 0;  // the candidates that were tested with the arithmetic of the full scan
  uint32_t lines_read = 0;
};

}  // namespace tightrope

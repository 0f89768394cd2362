// The SIMD loops of the rule exact, which find the neurons that cross threshold within a step.
// cone_search.hpp explains "distance" and "reach".
#pragma once

#include "engine/exact/candidate_store.hpp"
#include "engine/exact/window.hpp"
#include "neurons/vector_loops.hpp"

namespace tightrope {

constexpr size_t kWordRows = 64;   // the rows whose bits fill one word
constexpr size_t kRowPadding = 8;  // a loop over a table reads on to a multiple of this many rows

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
  Vector direction;   // e/‖e‖, or 0
  double length = 0;  // ‖e‖
  double offset = 0;  // is added to every reach, to allow for rounding or to demand an excess
};

/// The number of boxes in a node of the tree. A box encloses the directions of some kernels.
constexpr size_t kWays = 8;

struct Reached {
  uint32_t boxes;  // a bit for each
  uint32_t best;   // the one whose nearest distance is passed the most, if there is any
};

/// Finds the boxes whose nearest distance the probe reaches, of those that have a bit in `among`. A
/// node is 1 + 2J rows of kWays numbers: the nearest distances, the low corners and the high ones.
///
/// A kernel's direction d and the probe's direction ê are unit vectors, so dᵀê = 1 − ‖d − ê‖²/2.
/// The reach is ‖e‖·(1 − r²/2) + offset, where r is the distance from ê to the box that holds d.
Reached find_reached(const double* node, const Probe& probe, uint32_t among);

/// Writes to `found` the slots of these groups whose own part starts or ends the step above their
/// entry of `cutoffs`, or above `level` if that is null. Returns how many they are. The groups
/// count from slot 0 of `neurons`.
size_t find_above(const Columns& neurons, double level, const float* cutoffs, Groups groups,
                  uint32_t* found);

/// Two levels for the own part of a voltage: one at some phase, and one at the end of the step.
struct Cutoffs {
  double remaining;  // the part of the step after that phase
  double first;
  double last;

  bool is_passed(double own, double rise) const {
    return std::max(own - remaining * rise - first, own - last) > 0;
  }
};

/// Returns a bit for each of kWordRows consecutive neurons, which is set if it passes a cutoff.
uint64_t find_passing(const double* own, const double* rise, const Cutoffs& cutoffs);

/// The stretch of a step from the present to the next event, and the reach into one cone at its two
/// ends.
struct Stretch {
  double from;
  double until;
  double first_reach;
  double last_reach;

  double reach() const { return std::max(first_reach, last_reach); }
};

/// The first `count` rows of a table. A row holds the number of a candidate's record, and a lower
/// bound on its distance, start + slope·phase.
struct Lines {
  const double* start;
  const double* slope;
  const uint32_t* record;
  size_t count;
  double nearest;  // no line comes below this distance in the rest of the step
};

/// Writes the rows that come below `limit` between two phases to `found`, in order, and returns how
/// many they are.
size_t find_near(const Lines& lines, double limit, double from, double until, uint32_t* found);

/// The first candidate to fire, and how many were tested with the arithmetic of the full scan.
struct FirstCandidate {
  double urgency = -kInfinity;  // as in `first_crossing`
  uint32_t record = 0;
  uint32_t tested = 0;
};

/// Makes the choice of `first_crossing` among the candidates whose lines the stretch reaches. Ties
/// go to the lowest id.
FirstCandidate first_crossing_among(const Lines& lines, const CandidateStore& store,
                                    const Moment& now, const Stretch& stretch);

/// Copies of candidates of one dimension, in columns that are `stride` apart. The padding must have
/// infinite thresholds.
struct CopiedRows {
  static constexpr size_t kColumns = 5;

  double* first = nullptr;
  size_t stride = 0;
  size_t size = 0;

  double* own() const { return first; }
  double* rises() const { return first + stride; }
  double* thresholds() const { return first + 2 * stride; }
  double* kernels() const { return first + 3 * stride; }
  double* urgencies() const { return first + 4 * stride; }
};

struct MostUrgentRow {
  static constexpr size_t kTied = SIZE_MAX;

  double urgency;  // as in `first_crossing`
  size_t row;      // or kTied, if several have this urgency
};

/// The loops over copied rows, for this processor. They are too short to choose at each call.
struct RowLoops {
  /// Makes the choice of `first_crossing`, and leaves the urgency of each row in its column.
  MostUrgentRow (*first_crossing)(const CopiedRows& rows, Path e, double remaining);

  /// Writes the rows that the window admits to `found`, in order, and returns how many they are.
  size_t (*find_admitted)(const CopiedRows& rows, const Window& window, uint32_t* found);
};
RowLoops choose_row_loops();

}  // namespace tightrope

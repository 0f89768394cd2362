// The SIMD loops of the rule exact, which find the neurons that cross threshold within a step. They
// read padded arrays, as those of vector_loops.hpp do.
#pragma once

#include "neurons/vector_loops.hpp"

namespace tightrope {

/// A relative margin for the rounding errors of the searches of the rule exact.
constexpr double kRounding = 1e-13;

/// Asks whether a neuron's distance, (threshold − own part)/‖Γ‖, comes below a limit between the
/// phases `from` and `until`. The phase is 0 at the start of the step, and 1 at its end.
struct NearTest {
  const double* lengths;  // ‖Γ‖, by slot
  double limit = 0;
  double from = 0;
  double until = 1;
};

/// Appends to `found` the slots that pass the test, or would if it were not for rounding.
void find_near(const Columns& neurons, const NearTest& test, Range slots,
               std::vector<size_t>& found);

/// A moment within a step. Voltages are taken to move linearly through the step.
struct Moment {
  VectorView shared;       // at the end of the step, with the spikes so far
  VectorView shared_rise;  // over the whole step, apart from spikes
  double remaining;        // the part of the step still to come
};

/// Finds the next neuron to fire in this step. A neuron that is already over threshold has its
/// excess voltage as its urgency. One that crosses later has minus the time until then, in steps.
MostUrgent first_crossing(const Columns& neurons, const Moment& now, Range slots);

/// The same among the first `count` slots of a table whose columns are padded to a multiple of 8.
/// Here ties go to the lowest of the `ids`.
MostUrgent first_crossing_among(const Columns& neurons, const double* ids, const Moment& now,
                                size_t count);

}  // namespace tightrope

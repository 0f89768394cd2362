#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "neurons/bounds.hpp"
#include "tightrope/core/matrix.hpp"
#include "tightrope/network/input.hpp"
#include "tightrope/parallel/partition.hpp"

// The loops over neurons, compiled for each instruction set and chosen at run time.
// Arrays are padded to whole groups with slots that never fire, so no loop has a tail.

namespace tightrope {

/// The instruction set that runs them here.
const char* vector_target();

/// Neurons as columns of numbers, indexed by slot. A voltage is own + Γᵀ·shared.
struct Columns {
  const double* own;
  const double* rise;  // what `own` gained in this step, apart from spikes
  const double* threshold;
  const double* kernels;  // entry j of slot i is at i + j·stride
  size_t stride;
};

struct Current {
  double* own;
  double retention;  // what a step leaves of it
};

/// own ← retention·own + push + noise_scale·noise + dt·Σ currents, and then the currents decay.
/// Before that, `own` gains counted_weight·counts, and the counts are cleared.
struct EulerStep {
  double* own;
  double retention;
  double push;
  double noise_scale;
  const float* noise;  // from the first slot of the range
  double dt;
  std::span<const Current> currents;
  uint8_t* counts = nullptr;  // null for none
  double counted_weight = 0;
};

/// A bit for each group of a block.
using Groups = uint64_t;

/// What makes a neuron worth a look: `own` ends above `level` plus its entry of `limits`, if there
/// are any.
struct Cutoff {
  double level = 0;
  const double* limits = nullptr;
};

/// Takes the step, and returns the groups that hold such a neuron.
using Integrator = Groups (*)(const EulerStep& step, Range slots, const Cutoff& cutoff);

/// Each case has a loop of its own, without the work that it does not need.
struct IntegratorNeeds {
  bool whole_path =
      false;  // a neuron that starts above the cutoff counts too; excludes the last two
  bool currents = false;
  bool counts = false;
  bool limits = false;
};
Integrator choose_integrator(IntegratorNeeds needs);

/// The own part at which each neuron would be at threshold.
void find_limits(const Columns& neurons, VectorView shared, Range slots, double* limits);

/// What that step added to `own`, worked out afterwards. Most neurons never need it.
/// `rise` starts with the first of the slots.
void find_rise(const EulerStep& step, Range slots, double* rise);

/// Raises `own` where the voltage is below `floor`.
void raise_to_floor(double* own, const double* floor, const Columns& neurons, VectorView shared,
                    Range slots);

// These three append the slots that they select to `found`.

/// The own part starts or ends its step above `level`.
void find_above(const Columns& neurons, double level, Range slots, std::vector<size_t>& found);

/// The voltage exceeds the threshold.
void find_over_threshold(const Columns& neurons, VectorView shared, Range slots,
                         std::vector<size_t>& found);

/// A part of a step, from phase to phase, and where the shared part stays meanwhile.
struct SearchWindow {
  Region region;
  double from = 0;
  double until = 1;
};

/// The voltage could reach threshold within that window.
void find_within_reach(const Columns& neurons, const SearchWindow& window, Range slots,
                       std::vector<size_t>& found);

/// A moment within a step, through which voltages move linearly.
struct Moment {
  VectorView shared;       // at the end of the step, with the spikes so far
  VectorView shared_rise;  // over the whole step, apart from spikes
  double remaining;        // the part of the step still to come
};

/// The neuron with the highest urgency. Ties go to the lowest slot.
struct MostUrgent {
  double urgency = -kInfinity;  // as it stays if none fires
  size_t slot = 0;
};

/// The next neuron to fire in this step. Its urgency is how far it is over threshold if it is, and
/// else minus the part of a step until it gets there.
MostUrgent first_crossing(const Columns& neurons, const Moment& now, Range slots);

/// Among the neurons over threshold. The urgency is the excess, or else the voltage.
MostUrgent highest_over_threshold(const Columns& neurons, VectorView shared, bool by_excess,
                                  Range slots);

}  // namespace tightrope

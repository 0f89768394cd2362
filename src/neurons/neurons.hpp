#pragma once

#include <bit>
#include <cmath>
#include <list>

#include "neurons/spikes.hpp"
#include "neurons/threshold_distances.hpp"
#include "neurons/vector_kernels.hpp"
#include "neurons/voltage_noise.hpp"
#include "parallel/archive.hpp"
#include "parallel/petsc_matrix.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// A voltage or current of each neuron, in two parts: own[slot] + Γᵢᵀ·shared.
/// Input along the kernels changes only `shared`, a J-vector that is the same on every rank.
struct Quantity {
  LargeVector<double> own;
  Vector shared;
  bool needs_own = false;  // a current has no own part until then

  // Spikes of one weight that have arrived, and that the next step adds to `own`. A byte for each
  // neuron stays in the cache during delivery, where a double would not.
  LargeVector<uint8_t> counts;  // empty where spikes are not counted
  double counted_weight = 0;

  double own_with_counts(size_t slot) const {
    if (own.empty()) return 0;
    return counts.empty() ? own[slot] : std::fma(counts[slot], counted_weight, own[slot]);
  }
};

class Neurons;

/// A block that a step has just moved.
struct UpdatedBlock {
  Range slots;
  Groups flagged = 0;          // those that hold a neuron above the cutoff
  double cutoff = -kInfinity;  // Cutoff::level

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

/// Looks for spikes while the neurons that a step has just moved are in the cache.
class SpikeDetector {
 public:
  virtual ~SpikeDetector() = default;

  /// The own part up to which the neurons of a block are of no interest.
  virtual double cutoff(const Neurons& neurons, const Bounds& bounds) const = 0;

  /// Looks at a block in which some exceed that.
  virtual void screen(const Neurons& neurons, const UpdatedBlock& block) = 0;
};

/// This rank's share of a population.
///
/// Its arrays are padded at both ends to whole groups of random numbers, with slots that never
/// fire. So a neuron meets the same noise and the same arithmetic in any partition.
class Neurons {
 public:
  Neurons(const Network& network, size_t population, Range local);

  size_t population() const { return population_; }
  const Population& description() const { return description_; }
  Range local() const { return local_; }
  Range slots() const { return {0, threshold_.size()}; }
  size_t slot_of(size_t neuron) const { return neuron - origin_; }
  size_t neuron_at(size_t slot) const { return slot + origin_; }
  size_t dimensions() const { return voltage_.shared.size(); }

  /// Takes one Euler step under the input c.
  void advance(VectorView input, uint64_t step, SpikeDetector& detector);

  /// Shows the detector every neuron.
  void review(uint64_t step, SpikeDetector& detector);

  /// While a detector looks at their block: what the step added to the own parts of some slots,
  /// unless a spike has changed them since. `rise` starts with the first of them.
  void find_rise(Range slots, double* rise) const;

  /// Brings what a spike would change into the cache. A burst of mere prefetches would be dropped.
  void expect_spike(size_t neuron) const {
    if (!local_.contains(neuron)) return;
    [[maybe_unused]] const volatile double own = voltage_.own[slot_of(neuron)];
  }

  /// Fetches the thresholds and first kernel entries of a run of groups. The processor follows a
  /// long run by itself, so one group is enough.
  void prefetch_for_threshold_test(Range slots) const {
    for (size_t slot = slots.first; slot < slots.first + kGroup; slot += 8) {
      __builtin_prefetch(&threshold_[slot]);
      if (dimensions() > 0) __builtin_prefetch(kernels_.data() + slot);
    }
    __asm__ volatile("");  // GCC would drop a function that only prefetches
  }

  /// Keeps neurons from firing before the step `until`, and at a voltage unless that is NaN.
  /// All ranks make the same calls.
  void hold(Range neurons, uint64_t until, double voltage);

  bool holds_any() const { return !holds_.empty(); }

  /// Follows the delivery of the step's spikes: applies resets, holds and the floor.
  void end_step(const SpikeList& spikes, uint64_t step) {
    if (always_clamps_ || holds_any()) clamp(spikes, step);
  }

  /// Where synapses deliver: the voltage, or else the current of that decay rate.
  /// The reference stays valid.
  Quantity& port(std::optional<double> decay, bool needs_own);

  /// Before the run: lets fast synapses of this weight deliver to the voltage's counts. Returns
  /// false if another projection does so already, or if something reads the voltages' columns
  /// between a delivery and the next step.
  bool start_counting(double weight);

  /// Before the run, if synapses will change the shared part.
  void expect_shared_input() { has_shared_part_ = true; }

  /// Whether anything sets neurons of equal kernels apart: noise, resets or sparse synapses.
  bool has_own_part() const { return has_own_part_; }

  /// They count their slots from `first`, and so does `rise`.
  Columns columns(const double* rise = nullptr, size_t first = 0) const {
    return {voltage_.own.data() + first, rise, threshold_.data() + first,
            dimensions() > 0 ? kernels_.data() + first : nullptr, slots().end};
  }
  VectorView shared() const { return voltage_.shared; }
  /// Empty where it stays 0, so that the kernels can stay unread.
  VectorView acting_shared() const { return has_shared_part_ ? shared() : VectorView(); }
  VectorView shared_rise() const { return shared_rise_; }

  double kernel(size_t slot, size_t j) const { return kernels_.data()[slot + j * slots().end]; }
  void append_kernel(size_t slot, Vector& out) const;
  double threshold(size_t slot) const { return threshold_[slot]; }
  double value(const Quantity& quantity, size_t slot) const {
    double sum = quantity.own_with_counts(slot);
    for (size_t j = 0; j < dimensions(); ++j) sum += kernel(slot, j) * quantity.shared[j];
    return sum;
  }
  double voltage(size_t slot) const { return value(voltage_, slot); }

  bool is_finite() const;
  void save_or_restore(Archive& archive);

 private:
  struct SlowCurrent {
    double decay;
    Quantity value;
  };

  struct Hold {
    Range neurons;
    uint64_t until = 0;
    double voltage = 0;
  };

  Range slots_of(size_t block) const {
    return {block * kBlock, std::min((block + 1) * kBlock, slots().end)};
  }
  void advance_shared(VectorView input);
  void draw_noise(Range block, uint64_t step);
  void stimulate(Range block);
  void sink_padding();
  void choose_integrators();
  void clamp(const SpikeList& spikes, uint64_t step);
  void set_voltage(size_t neuron, double value);
  void set_muted(Range neurons, bool muted);

  size_t population_;
  const Population& description_;
  Range local_;
  size_t origin_;    // the neuron that slot 0 stands for
  EulerStep euler_;  // its noise is that of the block in hand
  Integrator by_bounds_ = nullptr;
  Integrator by_limits_ = nullptr;
  uint64_t stimulus_onset_ = UINT64_MAX;
  bool is_driven_;
  bool may_count_;
  bool is_noisy_ = false;
  bool has_own_part_ = false;
  bool has_shared_part_ = false;
  bool always_clamps_ = false;

  LargeVector<double> threshold_;
  LargeVector<double> floor_;  // empty for none
  DenseBlock kernels_;         // slots × J: the factor Γᵀ of all factored projections
  Quantity voltage_;
  VoltageNoise noise_;
  bool is_exact_;  // the rule looks at the whole path through a step
  Vector shared_rise_;
  Vector own_input_;  // c times the population's share of it; empty where that share is 1
  std::list<SlowCurrent> currents_;
  std::vector<Current> own_currents_;
  std::vector<Bounds> bounds_;                // of each block
  std::optional<ThresholdDistances> limits_;  // take the place of the blocks' bounds
  std::vector<Hold> holds_;
};

/// Synapses point into them, so it never grows once it is made.
using Populations = std::vector<Neurons>;

}  // namespace tightrope

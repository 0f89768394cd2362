// The interface of the searches for the next spike under the rule exact, and the simplest such
// search, the full scan.
#pragma once

#include <optional>

#include "engine/exact/crossing_loops.hpp"
#include "neurons/bids.hpp"
#include "neurons/euler_update.hpp"

namespace tightrope {

/// Which search the rule exact uses. All of them find the same spikes. `candidates` is ConeSearch,
/// and `automatic` lets it give way to the scan while that is faster. Only `scan` works with sparse
/// storage.
enum class Search { candidates, scan, automatic };

/// Finds the spikes of a step in the order in which the neurons cross threshold. The caller
/// delivers each spike before it asks for the next. All calls are collective.
class SpikeSearch : public SpikeDetector {
 public:
  /// Returns the next spike, the same on every rank. `phase` is how far the step has come, from 0
  /// to 1. If no spike comes up to the phase `until`, it returns nothing or any later one. The
  /// spike's kernel and `own_copy` are valid until the next call.
  virtual std::optional<Spike> next(uint64_t step, double phase, double until) = 0;

  /// Returns Spike::own_copy for a spike that `next` did not return, and that is delivered before
  /// the next call. `next` must have been called in this step.
  virtual double* own_copy_of(size_t /*neuron*/, uint64_t /*step*/) { return nullptr; }

  virtual void end_step() {}
};

/// Tests every neuron for each spike, with one exchange between the ranks for each spike.
class FullScan final : public SpikeSearch {
 public:
  FullScan(const EulerUpdate& update, Exchange& exchange)
      : update_(update),
        rise_(update.neurons().slots().end),
        bids_(update.neurons().dimensions(), exchange) {}

  // The scan asks to see every block, so that it can store how far each voltage rises in the step.
  double cutoff(const Neurons& /*neurons*/, size_t /*block*/,
                const Bounds& /*bounds*/) const override {
    return -kInfinity;
  }
  void screen(const Neurons& /*neurons*/, const UpdatedBlock& block) override {
    update_.find_rise(UpdatedBlock::all_flagged(block.slots), &rise_[block.slots.first]);
  }
  std::optional<Spike> next(uint64_t step, double phase, double until) override;

  /// What the step added to the own part of each slot, once its block has been screened.
  std::span<double> rise() { return rise_; }

 private:
  const EulerUpdate& update_;
  LargeVector<double> rise_;
  Bids bids_;
};

}  // namespace tightrope

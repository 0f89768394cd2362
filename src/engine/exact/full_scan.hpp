#pragma once

#include <optional>

#include "neurons/neurons.hpp"
#include "parallel/exchange.hpp"

namespace tightrope {

/// Finds the spikes of the exact rule, one after another.
class SpikeSearch : public SpikeDetector {
 public:
  /// Takes the phase that the step has reached, and returns the same spike on every rank, or
  /// nothing if the step ends first. The spike's kernel is valid until the next call.
  virtual std::optional<Spike> next(uint64_t step, double phase) = 0;
};

/// When a neuron fires that has this urgency at `phase`; 1 for one that does not.
inline double phase_of(double urgency, double phase) {
  return std::min(1.0, phase - std::min(urgency, 0.0));
}

/// Looks at every neuron, with one collective for each spike.
class FullScan final : public SpikeSearch {
 public:
  FullScan(const Neurons& neurons, Exchange& exchange)
      : neurons_(neurons), exchange_(exchange), rise_(neurons.slots().end) {}

  double cutoff(const Neurons& /*neurons*/, const Bounds& /*bounds*/) const override {
    return -kInfinity;
  }
  void screen(const Neurons& neurons, const UpdatedBlock& block) override {
    neurons.find_rise(block.slots, &rise_[block.slots.first]);
  }
  std::optional<Spike> next(uint64_t step, double phase) override;

  /// Of each slot, once its block has been screened.
  std::span<double> rise() { return rise_; }

 private:
  const Neurons& neurons_;
  Exchange& exchange_;
  LargeVector<double> rise_;
  Vector bid_;
};

}  // namespace tightrope

// Measures the excitatory and the inhibitory input of chosen neurons, for the current recorder.
#pragma once

#include "synapses/synapses.hpp"

namespace tightrope {

/// Sums the excitatory and the inhibitory input of this rank's chosen neurons in one population,
/// leaving out their resets. It compares their voltages and currents before and after each
/// delivery, so it sees the weights as they act, with weight noise and failures.
class CurrentProbe {
 public:
  CurrentProbe(const Neurons& neurons, const Selection& chosen, double dt);

  /// Called before the run for each port of the projections onto the population.
  void attach(const Port& port);

  /// Adds one step of the slow currents and of the external input, which is the bias and Γᵀc.
  void advance(VectorView input, uint64_t step);

  /// Connectivity calls `before` and `after` around each delivery to these ports.
  void before(std::span<const Port> ports);
  /// `resetting` is the id of a neuron whose change is its own reset, and so is left out.
  void after(std::span<const Port> ports, std::optional<size_t> resetting);

  /// The voltage that each local chosen neuron has gained ([0]) and lost ([1], negative) through
  /// its input. The recorder sets the sums back to 0 after each sample.
  std::array<Vector, 2>& sums() { return sums_; }

  void save_or_restore(Archive& archive);

 private:
  /// One slow current of the chosen neurons, split into its excitatory and inhibitory `parts`.
  struct Trace {
    const Quantity* quantity;
    double retention;  // 1 − decay·dt
    std::array<Vector, 2> parts;
  };

  const Neurons& neurons_;
  Selection chosen_;
  double dt_;
  std::array<Vector, 2> sums_;
  std::vector<Trace> traces_;
  Vector earlier_;  // the values that `before` read, by neuron and then by port
};

}  // namespace tightrope

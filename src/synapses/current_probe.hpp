#pragma once

#include "synapses/synapses.hpp"

namespace tightrope {

/// Sums the excitatory and the inhibitory input of chosen neurons, apart from their resets.
/// It reads what each delivery changes, so it sees the weights as they act, flaws and all.
class CurrentProbe {
 public:
  CurrentProbe(const Neurons& neurons, const Selection& chosen, double dt);

  /// Before the run, for every port of the population.
  void attach(const Port& port);

  /// Adds one step of the slow currents and of the input from outside.
  void advance(VectorView input, uint64_t step);

  // Around a delivery to these ports.
  void before(std::span<const Port> ports);
  void after(std::span<const Port> ports, std::optional<size_t> resetting);

  /// What the local chosen neurons' voltages have gained and lost through their input.
  std::array<Vector, 2>& sums() { return sums_; }

  void save_or_restore(Archive& archive);

 private:
  struct Trace {
    const Quantity* quantity;
    double retention;
    std::array<Vector, 2> parts;
  };

  const Neurons& neurons_;
  Selection chosen_;
  double dt_;
  std::array<Vector, 2> sums_;
  std::vector<Trace> traces_;
  Vector earlier_;
};

}  // namespace tightrope

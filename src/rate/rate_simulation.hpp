#pragma once

#include "engine/signals.hpp"
#include "parallel/distributed_matrix.hpp"

namespace tightrope {

/// Steps Network::rates by Euler's method. All ranks construct and step it together.
class RateSimulation {
 public:
  RateSimulation(const Network& network, const Communicator& communicator);

  void step();

  uint64_t steps_done() const { return step_; }
  Range local() const { return local_; }
  VectorView rates() const { return rates_; }
  const Signals& signals() const { return signals_; }

  /// Where there is a target signal: x̂ = Γ·x, and the local neurons' kernels with a row for each.
  VectorView estimate() const { return estimate_; }
  VectorView kernels() const { return kernels_.values(); }

  /// Collective. Joins the ranks' values, of which each neuron has J, or one where J is 0.
  Vector gather(VectorView mine) const;

  /// Whether the point input drove the last step.
  bool is_stimulated() const {
    return step_ > description_.input.start && step_ <= description_.input.stop;
  }

  /// Collective. The synapses of all kinds.
  double synapses() const;

  /// This rank's sum of the excitatory synaptic currents in the last step (Züge et al. 2025, §D).
  double synaptic_cost() const;

  void save_or_restore(Archive& archive);

 private:
  std::optional<DistributedMatrix> assemble(const Rows& rows, size_t columns) const;
  void update_drive();
  void read_out();

  const Network& network_;
  const RateNetwork& description_;
  Communicator communicator_;
  Range local_;
  size_t inputs_;
  uint64_t step_ = 0;
  Signals signals_;
  std::optional<DistributedMatrix> recurrent_;
  std::optional<DistributedMatrix> feedforward_;
  std::optional<DistributedMatrix> balance_;
  Vector rates_;
  Vector adaptation_;
  std::vector<Vector> inhibition_;  // the rates of the last steps, or the integrator
  std::optional<bool> driven_;      // whether the drive is that of the point input
  Vector drive_;
  Vector excitation_;
  Vector lead_;  // x − x_I
  Vector balancing_;
  Matrix kernels_;
  Vector estimate_;
};

}  // namespace tightrope

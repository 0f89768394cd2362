// The time step of a network of linear rate neurons, whose equations are given at RateNetwork.
#pragma once

#include "engine/signals.hpp"
#include "parallel/distributed_matrix.hpp"

namespace tightrope {

/// Steps Network::rates by Euler's method. Each rank holds a range of the neurons, and all ranks
/// construct and step the simulation together. The network must outlive it.
class RateSimulation {
 public:
  RateSimulation(const Network& network, const Communicator& communicator);

  void step();

  uint64_t steps_done() const { return step_; }
  Range local() const { return local_; }       // the ids of this rank's neurons
  VectorView rates() const { return rates_; }  // x of those neurons
  const Signals& signals() const { return signals_; }

  /// The readout x̂ = Γ·x, the same on every rank. Empty if the network has no target signal.
  VectorView estimate() const { return estimate_; }
  /// The kernels of the local neurons, with a row of J entries for each.
  VectorView kernels() const { return kernels_.values(); }

  /// Whether the point input drove the last step.
  bool is_stimulated() const {
    return step_ > description_.input.start && step_ <= description_.input.stop;
  }

  /// Collective. The number of feedforward, recurrent and balancing synapses in the whole network.
  double synapses() const;

  /// This rank's sum of the excitatory synaptic currents in the last step (Züge et al. 2025, §D).
  double synaptic_cost() const;

  /// Collective. Writes the state to a checkpoint, or reads it back.
  void save_or_restore(Archive& archive);

 private:
  /// Builds this rank's rows of a weight matrix. Returns nothing if the network has no such matrix.
  std::optional<DistributedMatrix> assemble(const Rows& rows, size_t columns) const;
  void update_drive();
  void read_out();

  const Network& network_;
  const RateNetwork& description_;
  Communicator communicator_;
  Range local_;
  size_t inputs_;  // the length of the input r: J, or the number of neurons if J is 0
  uint64_t step_ = 0;
  Signals signals_;
  std::optional<DistributedMatrix> recurrent_;
  std::optional<DistributedMatrix> feedforward_;
  std::optional<DistributedMatrix> balance_;
  Vector rates_;
  Vector adaptation_;  // u
  /// x_I. With a lag, this is a ring buffer of the rates in the last `lag` steps. Without one, its
  /// single entry is the low-pass filtered rates.
  std::vector<Vector> inhibition_;
  std::optional<bool> driven_;  // whether the point input was on when `drive_` was last computed
  Vector drive_;                // W_ff·r
  Vector excitation_;           // W·x
  Vector lead_;                 // x − x_I
  Vector balancing_;            // W_bal·(x − x_I)
  Matrix kernels_;
  Vector estimate_;
};

}  // namespace tightrope

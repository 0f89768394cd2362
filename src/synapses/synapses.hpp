// The interface of one projection's synapses, its three implementations (factored, sparse, and
// pattern only), and the rules for weights and failures that they share.
#pragma once

#include <memory>

#include "neurons/neurons.hpp"
#include "neurons/spikes.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// A voltage or a slow current of the target population that a projection adds to. At each spike
/// the quantity gains `scale` times the weight.
struct Port {
  Quantity* quantity;  // owned by the target's Neurons
  double scale;
  std::optional<double> decay;  // of the current, in 1/s; empty for the voltage
};

/// The synapses of one projection that end on this rank's neurons.
class Synapses {
 public:
  virtual ~Synapses() = default;

  /// Adds the weights from the spike's neuron to its targets.
  virtual void deliver(const Spike& spike, uint64_t step) = 0;

  /// Announces that the spikes of the source population in this list will be delivered next, in
  /// this order, so that their rows can be prefetched. It changes no result.
  virtual void prefetch_rows(const SpikeList& /*spikes*/) {}
};

/// Returns a projection's ports, and creates the target's currents if needed. There is one port, or
/// two for a current that rises and decays, which is a difference of exponentials. `needs_own` says
/// that the caller will change the own part of the quantities.
std::vector<Port> ports_of(const Projection& projection, Neurons& target, bool needs_own);

/// Builds synapses that are held as factors: a spike of neuron k adds coupling·Γₖ to the shared
/// part, at a cost that does not grow with N. Requires Projection::factors().
std::unique_ptr<Synapses> factored_synapses(const Projection& projection, Neurons& target);

/// Builds synapses that are held as a PETSc matrix with a row for each source neuron. A spike adds
/// its row to the targets.
std::unique_ptr<Synapses> sparse_synapses(const Network& network, const Projection& projection,
                                          Neurons& target);

/// Builds the matrix of `sparse_synapses`. Its columns count from the first local neuron, and it
/// leaves out zero weights.
SparseBlock assemble(const Network& network, const Projection& projection, const Neurons& target);

/// Whether the projection has a fixed in-degree and the same weight between any two different
/// neurons, so that `pattern_synapses` can hold it.
bool has_one_weight(const Network& network, const Projection& projection);

/// Builds synapses that are held as a PETSc matrix without values, at 4 bytes a synapse. Requires
/// `has_one_weight`.
std::unique_ptr<Synapses> pattern_synapses(const Network& network, const Projection& projection,
                                           Neurons& target);

/// Returns the weight if it has the sign to keep, and otherwise 0.
inline double clip(double weight, Sign keep) {
  if (keep == Sign::both) return weight;
  return keep == Sign::positive ? std::max(weight, 0.0) : std::min(weight, 0.0);
}

/// The weight from a spike's neuron onto itself, in a projection that has resets.
double reset_weight(const Projection& projection, const Spike& spike);

/// The factor on a synapse's weight for one spike: 0 with the failure probability p, and otherwise
/// 1/(1 − p), which preserves the mean weight. The same arguments always give the same result.
double transmission(const Flaws& flaws, const RandomStream& stream, size_t source, size_t target,
                    uint64_t step);

/// Draws the transmission failures of a projection's synapses. Every rank must call `start_spike`
/// for the same spikes in the same order.
class Failures {
 public:
  Failures(const Network& network, const Projection& projection);

  /// Moves on to the next spike. A neuron can fire twice in a step, and the failures of the two
  /// spikes are independent.
  void start_spike(uint64_t step) {
    earlier_in_step_ = std::exchange(step_, step) == step ? earlier_in_step_ + 1 : 0;
  }

  /// The factor on a synapse's weight for the current spike. Resets never fail.
  double factor(size_t source, size_t target) const {
    if (target == source && projection_.has_resets()) return 1;
    return transmission(projection_.flaws, stream_, source, target,
                        step_ + (earlier_in_step_ << 40U));
  }

 private:
  const Projection& projection_;
  RandomStream stream_;
  uint64_t step_ = UINT64_MAX;
  uint64_t earlier_in_step_ = 0;  // the number of spikes before the current one in its step
};

/// An upper bound on the entries of a projection's matrix, on a rank with `targets` target neurons.
double most_entries(const Network& network, const Projection& projection, size_t targets);

}  // namespace tightrope

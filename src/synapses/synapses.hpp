#pragma once

#include <memory>

#include "neurons/neurons.hpp"
#include "neurons/spikes.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// A quantity of the target that gains `scale` times the weight at each spike.
struct Port {
  Quantity* quantity;
  double scale;
  std::optional<double> decay;  // of a current
};

/// The synapses of one projection that end on this rank's neurons.
class Synapses {
 public:
  virtual ~Synapses() = default;

  /// Adds the weights from the spike's neuron to its targets.
  virtual void deliver(const Spike& spike, uint64_t step) = 0;

  /// A hint that the source's spikes among these are delivered next, in this order.
  virtual void expect(const SpikeList& /*spikes*/) {}
};

/// One port, or two for a current that rises and decays, which is a difference of exponentials.
std::vector<Port> ports_of(const Projection& projection, Neurons& target, bool needs_own);

/// As factors: a spike adds coupling·Γₖ to the shared part, at a cost that does not grow with N.
std::unique_ptr<Synapses> factored_synapses(const Projection& projection, Neurons& target);

/// What the factors leave out of the weight from a spike's neuron onto itself.
double own_weight(const Projection& projection, const Spike& spike);
inline bool has_own_weight(const Projection& projection) {
  return projection.autapse || (projection.gain != 1 && projection.has_resets());
}

/// As a PETSc matrix with a row for each source neuron: a spike adds its row.
std::unique_ptr<Synapses> sparse_synapses(const Network& network, const Projection& projection,
                                          Neurons& target);

/// That matrix. Its columns count from the first local neuron, and it leaves out zero weights.
SparseBlock assemble(const Network& network, const Projection& projection, const Neurons& target);

/// Whether all weights between different neurons are equal, so that the pattern alone is held.
bool has_one_weight(const Network& network, const Projection& projection);

/// For such a projection: a PETSc matrix without values, at 4 bytes a synapse.
std::unique_ptr<Synapses> pattern_synapses(const Network& network, const Projection& projection,
                                           Neurons& target);

/// The part of a weight that has the sign to keep.
inline double clip(double weight, Sign keep) {
  if (keep == Sign::both) return weight;
  return keep == Sign::positive ? std::max(weight, 0.0) : std::min(weight, 0.0);
}

/// The weight from a spike's neuron onto itself, in a projection that has resets.
double reset_weight(const Projection& projection, const Spike& spike);

/// The factor on a weight for one spike: 0 if it fails, and else what makes up for the failures.
double transmission(const Flaws& flaws, const RandomStream& stream, size_t source, size_t target,
                    uint64_t step);

/// Draws the failures of a projection's synapses. All ranks show it the same spikes in one order.
class Failures {
 public:
  Failures(const Network& network, const Projection& projection);

  /// Moves on to the next spike. A neuron can fire twice in a step, and each of its spikes meets
  /// failures of its own.
  void start_spike(uint64_t step) {
    earlier_in_step_ = std::exchange(step_, step) == step ? earlier_in_step_ + 1 : 0;
  }

  /// The factor on a weight for that spike. Resets never fail.
  double factor(size_t source, size_t target) const {
    if (target == source && projection_.has_resets()) return 1;
    return transmission(projection_.flaws, stream_, source, target,
                        step_ + (earlier_in_step_ << 40U));
  }

 private:
  const Projection& projection_;
  RandomStream stream_;
  uint64_t step_ = UINT64_MAX;
  uint64_t earlier_in_step_ = 0;
};

/// An upper bound on the entries of a projection's matrix.
double most_entries(const Network& network, const Projection& projection, size_t targets);

}  // namespace tightrope

// Synapses held as factors. The weight from neuron k to neuron i is Γᵢᵀ·coupling·Γₖ, so a spike
// reaches all targets by adding coupling·Γₖ to the shared part of their voltage or current.
#include "synapses/synapses.hpp"

namespace tightrope {
namespace {

class FactoredSynapses final : public Synapses {
 public:
  FactoredSynapses(const Projection& projection, Neurons& target)
      : projection_(projection),
        target_(target),
        ports_(ports_of(projection, target, has_unfactored_self_weight(projection))) {}

  void deliver(const Spike& spike, uint64_t /*step*/) override {
    const bool onto_itself =
        has_unfactored_self_weight(projection_) && target_.local().contains(spike.neuron);
    for (const Port& port : ports_) {
      unrolled(spike.kernel.size(), [&](auto size) {
        const double* row = projection_.coupling.values().data();
        for (size_t i = 0; i < size; ++i, row += size)
          port.quantity->shared[i] +=
              port.scale * projection_.gain * dot({row, size}, spike.kernel);
      });
      if (onto_itself)
        port.quantity->own[target_.slot_of(spike.neuron)] +=
            port.scale * unfactored_self_weight(projection_, spike);
    }
  }

 private:
  const Projection& projection_;
  const Neurons& target_;
  std::vector<Port> ports_;
};

}  // namespace

double unfactored_self_weight(const Projection& projection, const Spike& spike) {
  const double extra = projection.autapse ? projection.autapse(spike.neuron, spike.kernel) : 0;
  if (projection.gain == 1) return extra;
  if (!projection.has_resets()) return projection.gain * extra;
  // The gain must not scale a reset, so this undoes the gain that the factors have applied.
  return extra + (1 - projection.gain) * (reset_weight(projection, spike) - extra);
}

std::unique_ptr<Synapses> factored_synapses(const Projection& projection, Neurons& target) {
  return std::make_unique<FactoredSynapses>(projection, target);
}

}  // namespace tightrope

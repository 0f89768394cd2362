// Synapses held as factors. The weight from neuron k to neuron i is Γᵢᵀ·coupling·Γₖ, so a spike
// reaches all targets by adding coupling·Γₖ to the shared part of their voltage or current.
#include "synapses/synapses.hpp"

namespace tightrope {
namespace {

/// The part of a spiking neuron's weight onto itself that the factors leave out: the autapse, and a
/// correction that keeps the gain from scaling a reset. It goes to the neuron's own part.
double unfactored_self_weight(const Projection& projection, const Spike& spike) {
  const double extra = projection.autapse ? projection.autapse(spike.neuron, spike.kernel) : 0;
  if (projection.gain == 1) return extra;
  if (!projection.has_resets()) return projection.gain * extra;
  // The gain must not scale a reset, so this undoes the gain that the factors have applied.
  return extra + (1 - projection.gain) * (reset_weight(projection, spike) - extra);
}

/// `Size` is the type of J that `unrolled` gives.
template <class Size>
class FactoredSynapses final : public Synapses {
 public:
  FactoredSynapses(const Projection& projection, Neurons& target, Size size)
      : projection_(projection),
        target_(target),
        size_(size),
        has_self_weight_(projection.autapse || (projection.gain != 1 && projection.has_resets())),
        ports_(ports_of(projection, target, has_self_weight_)) {}

  void deliver(const Spike& spike, uint64_t /*step*/) override {
    for (const Port& port : ports_) {
      const double* row = projection_.coupling.values().data();
      for (size_t i = 0; i < size_; ++i, row += size_)
        port.quantity->shared[i] += port.scale * projection_.gain * dot({row, size_}, spike.kernel);
    }
    if (!has_self_weight_) return;
    const bool is_local = target_.local().contains(spike.neuron);
    if (!is_local && spike.own_copy == nullptr) return;
    const double weight = unfactored_self_weight(projection_, spike);
    for (const Port& port : ports_) {
      if (is_local) port.quantity->own[target_.slot_of(spike.neuron)] += port.scale * weight;
      if (spike.own_copy != nullptr && !port.decay) *spike.own_copy += port.scale * weight;
    }
  }

 private:
  const Projection& projection_;
  const Neurons& target_;
  Size size_;
  bool has_self_weight_;
  std::vector<Port> ports_;
};

}  // namespace

std::unique_ptr<Synapses> factored_synapses(const Projection& projection, Neurons& target) {
  return unrolled(projection.coupling.rows(), [&](auto size) -> std::unique_ptr<Synapses> {
    return std::make_unique<FactoredSynapses<decltype(size)>>(projection, target, size);
  });
}

}  // namespace tightrope

// Chooses how a population is screened, and gathers the bounds that this needs.
#include "neurons/screening.hpp"

namespace tightrope {

Screening::Screening(const Network& network, const Neurons& neurons)
    : bounds_((neurons.slots().end + kBlock - 1) / kBlock, Bounds(neurons.dimensions())) {
  const Population& population = neurons.description();
  const bool tests_step_ends =
      network.rule != SpikeRule::exact && network.rule != SpikeRule::poisson;
  const bool has_unlike_kernels = neurons.dimensions() > 1 && !population.equal_kernels;
  if (tests_step_ends && has_unlike_kernels && population.driven && !network.factors())
    distances_.emplace(neurons.slots().end, neurons.dimensions());

  Vector kernel;
  for (size_t slot = 0; slot < neurons.slots().end; ++slot) {
    kernel.clear();
    neurons.append_kernel(slot, kernel);
    bounds_[slot / kBlock].include(kernel, neurons.threshold(slot));
    if (distances_) distances_->include(kernel, neurons.threshold(slot));
  }
}

}  // namespace tightrope

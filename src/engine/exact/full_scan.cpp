// Implements the full scan. Each rank bids with its first neuron to cross threshold, and the
// earliest bid fires.
#include "engine/exact/full_scan.hpp"

namespace tightrope {

std::optional<Spike> FullScan::next(uint64_t /*step*/, double phase, double /*until*/) {
  const Neurons& neurons = update_.neurons();
  bids_.clear();
  bids_.add_if_best(neurons, first_crossing(neurons.columns(rise_.data()),
                                            {neurons.shared(), update_.shared_rise(), 1 - phase},
                                            neurons.slots()));
  if (!bids_.exchange()) return std::nullopt;
  auto [spike, urgency] = *bids_.most_urgent(neurons.population());
  spike.phase = phase_of(urgency, phase);
  return spike;
}

}  // namespace tightrope

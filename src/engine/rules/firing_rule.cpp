#include "engine/rules/firing_rule.hpp"

#include <fmt/core.h>

#include "core/errors.hpp"

namespace tightrope {

size_t most_spikes(const Network& network) { return 100'000 + 10 * network.neurons(); }

void check_spike_count(const Network& network, size_t spikes, uint64_t step) {
  if (spikes <= most_spikes(network)) return;
  throw RunError(
      fmt::format("the network saturates at {:.6g} s, with over {} spikes in one step; "
                  "weaken the input, enlarge the kernels or shorten dt, and "
                  "check that system-matrix is stable",
                  network.timing.time(step), most_spikes(network)));
}

}  // namespace tightrope

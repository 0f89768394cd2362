// The `perturb.*` keys, which change any spiking network after its model has built it.
#pragma once

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// The program adds these keys to every model.
Keys perturbation_keys();

/// Applies weight noise, synaptic failures, gains, an extra delay, silences and a late spike, as
/// the keys ask. Refuses a perturbation that has nothing to act on.
void perturb(const Settings& settings, Network& network);

}  // namespace tightrope

#pragma once

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// `perturb.*`, which change a network after its model has built it.
Keys perturbation_keys();
void perturb(const Settings& settings, Network& network);

}  // namespace tightrope

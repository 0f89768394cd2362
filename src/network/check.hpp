// Checks a Network against everything that the engine assumes of it.
#pragma once

#include "tightrope/network/network.hpp"

namespace tightrope {

/// Throws InputError for the first fault that it finds, naming the model and the field. It calls
/// none of the network's functions, so it takes no time even for a large network; Neurons checks
/// what those give.
void check_network(const Network& network, std::string_view model);

}  // namespace tightrope

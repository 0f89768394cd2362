// What a model consists of: a name, its keys, and a function that turns settings into a Network.
// examples/own-model shows a whole one.
#pragma once

#include <string_view>
#include <vector>

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// A family of networks, which the user selects with the key `model`. Pass your own to
/// `run_program`. Its strings are not copied, so use literals.
struct Model {
  std::string_view name;  // in lower case, and different from every other model's

  /// The keys that the model reads. Leave out those that the program adds to every model, such as
  /// `run_keys()`, `perturb.*` and the keys for recording.
  Keys keys;

  /// Required. Reads the settings, and rejects those that it cannot use with Value::refuse. It runs
  /// on every rank, and must give the same network on each. It also runs before the memory check
  /// and for --dry-run, so it should allocate nothing for each neuron.
  Network (*build)(const Settings& settings) = nullptr;

  /// The key that sets the network's size, which must be among `keys`. The error for a network that
  /// does not fit in memory names it.
  std::string_view size_key = "neurons";

  // These give the values of N and K in formulas such as `20/N`. J is the value of the key
  // `dimensions`, if the model has that key.
  size_t (*read_size)(const Settings& settings) = nullptr;       // by default the count in size_key
  size_t (*read_in_degree)(const Settings& settings) = nullptr;  // by default there is no K
};

using Models = std::vector<Model>;

}  // namespace tightrope

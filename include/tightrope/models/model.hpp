#pragma once

#include <string_view>
#include <vector>

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// A family of networks. `build` reads the model's keys and the common ones, and refuses what it
/// cannot use with Value::refuse. It runs on every rank, and allocates nothing for each neuron.
struct Model {
  std::string_view name;
  Keys keys;
  Network (*build)(const Settings& settings) = nullptr;
  std::string_view size_key = "neurons";  // named when the network does not fit in memory

  // What N and K stand for in formulas.
  size_t (*read_size)(const Settings& settings) = nullptr;       // by default the count in size_key
  size_t (*read_in_degree)(const Settings& settings) = nullptr;  // by default there is no K
};

using Models = std::vector<Model>;

}  // namespace tightrope

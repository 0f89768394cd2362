#pragma once

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// `input` and `input.*`.
Keys input_keys();
Input read_input(const Settings& settings, size_t dimensions, const Timing& timing);

/// A time constant in s that the Euler step can follow.
double read_time_constant(const Settings& settings, std::string_view key, const Timing& timing);

}  // namespace tightrope

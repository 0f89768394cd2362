#pragma once

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"

// Readers for the keys that models share.

namespace tightrope {

/// duration, dt, seed and trial, which every model has.
Keys run_keys();

/// A network with its timing, seed and trial set. Its step is `dt` times `dt_scale`.
Network start_network(const Settings& settings, double dt_scale = 1);

/// The rule that `spike-rule` names, if it is among those the model can use.
SpikeRule read_spike_rule(const Settings& settings, std::initializer_list<SpikeRule> usable);

/// The numbers of a value: those of the file that it names if its key has `takes_file`, and else
/// those written in it, as in "1 2; 3 4". `rows` and `columns` are the shape that the model needs,
/// and another is refused; 0 accepts any count. Capture the pointer in a kernel function to share
/// the numbers without a copy.
std::shared_ptr<const Matrix> read_matrix(const Value& value, size_t rows = 0, size_t columns = 0);

/// `delay`, in steps.
uint64_t read_delay(const Settings& settings, const Network& network);

/// A decay rate in 1/s that the Euler step can follow.
double read_rate(const Settings& settings, std::string_view key, const Timing& timing);

/// Advice::ping_pong for a model with the keys spike-rule, noise and delay. `costs` names the keys
/// that raise its thresholds.
std::string ping_pong_advice(SpikeRule rule, std::string_view costs);

/// Positions in Network::populations of a network with separate excitation and inhibition.
constexpr uint32_t kE = 0;
constexpr uint32_t kI = 1;

inline Sign dale_sign(size_t source) { return source == kE ? Sign::positive : Sign::negative; }

/// The count in `key` over `ei-ratio`, rounded.
size_t read_inhibitory_size(const Settings& settings, std::string_view key = "neurons");

/// The key that holds the I neurons' value of `key`: inhibitory.KEY, unless that says `same`.
std::string inhibitory_key(const Settings& settings, std::string_view key);

/// The target: dimensions, system-matrix, initial-state and the input.
Keys system_keys();
size_t read_dimensions(const Settings& settings);
void read_system(const Settings& settings, Network& network);

/// Matrices are J × J on every rank, and their eigenvalues take J³ operations.
constexpr size_t kMaxDimensions = 1000;

}  // namespace tightrope

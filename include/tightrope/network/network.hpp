#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <memory>
#include <variant>
#include "tightrope/core/matrix.hpp"
#include "tightrope/network/input.hpp"
#include "tightrope/network/rate_network.hpp"
#include "tightrope/network/wiring.hpp"

// The plain description that a model builds and the engine steps. Nothing in it grows with the
// number of neurons: each rank evaluates the functions for the neurons it needs. Times are in s.

namespace tightrope {

/// Writes the kernel Γᵢ of neuron i, which has J entries.
using KernelFunction = std::function<void(size_t neuron, std::span<double> kernel)>;

/// A number for each neuron.
using NeuronFunction = std::function<double(size_t neuron, VectorView kernel)>;

inline NeuronFunction constant(double value) {
  return [value](size_t /*neuron*/, VectorView /*kernel*/) { return value; };
}

/// From the step `onset` on, some neurons have another bias and noise.
struct Stimulus {
  Range neurons;
  uint64_t onset = 0;
  double bias = 0;
  double noise = 0;
};

/// Neurons with dV/dt = −leak·V + bias + Γᵀc + currents + noise·ξ, read out as dx̂/dt = −λd·x̂ + Γ·o.
struct Population {
  std::string name;
  size_t size = 0;
  KernelFunction kernel;
  double kernel_norm = 0;  // the typical ‖Γᵢ‖, which is the scale of the coding error
  /// Under the Poisson rule a neuron fires at the rate [its input]₊ / threshold.
  NeuronFunction threshold;
  double leak = 0;          // λV, 1/s
  double noise = 0;         // σ, per √s
  double decoder_leak = 0;  // λd, 1/s

  bool driven = true;                  // false leaves out Γᵀc
  bool inhibitory = false;             // fires first under the rule inhibition-first
  NeuronFunction initial_voltage;      // empty for 0
  NeuronFunction floor;                // the least voltage at the end of a step; empty for none
  std::optional<double> readout_rise;  // as Projection::rise, for spikes on their way to x̂

  std::string voltage_units = "1";
  size_t features = 1;  // equal groups of consecutive neurons, around a ring
  double bias = 0;
  std::optional<Stimulus> stimulus;

  /// A spike sets the voltage to this, after the step's input has arrived, and holds it there for
  /// `refractory` more steps. Without one, only a neuron's synapse onto itself resets it.
  std::optional<double> reset;
  uint64_t refractory = 0;

  double input_share = 1;      // multiplies Γᵀc
  bool equal_kernels = false;  // promises that all neurons have the same kernel
};

/// Weights that a user gave: for each source neuron, its targets in rising order.
using WeightTable = std::vector<std::vector<std::pair<size_t, double>>>;

enum class Sign { both, positive, negative };

/// Synapses of weight Γᵢᵀ·coupling·Γₖ from neuron k of the source to neuron i of the target.
struct Projection {
  size_t source = 0;  // positions in Network::populations
  size_t target = 0;
  Matrix coupling;         // J × J
  NeuronFunction autapse;  // added to the weight of a neuron onto itself; empty for none

  // These three cannot be held as factors.
  Sign keep = Sign::both;  // weights of the other sign are left out, as Dale's law asks
  Flaws flaws;
  std::shared_ptr<const WeightTable> table;  // takes the place of the coupling

  double gain = 1;  // mistunes every weight but the resets

  /// A slow synapse adds its weight to a current that decays at this rate, in 1/s.
  /// Without one the synapse is fast, and adds its weight to the voltage.
  std::optional<double> decay;
  Vector initial_trace;  // Σₖ Γₖ·ōₖ at time 0, as if from earlier spikes; empty for none

  /// With this rate λr, in 1/s, a spike arrives spread out as λr·exp(−λr·t). It differs from
  /// `decay`.
  std::optional<double> rise;

  /// Steps until a spike acts. A fast synapse of a neuron onto itself is its reset, and takes one.
  uint64_t delay = 1;

  /// Each target hears only this many other neurons of the source, drawn at random without
  /// repeats, and keeps its synapse onto itself. Projections with the same populations and
  /// in-degree connect the same pairs. They cannot be held as factors.
  std::optional<size_t> in_degree;

  bool has_weights() const { return autapse || table || !coupling.is_zero(); }
  bool has_resets() const { return source == target && !decay && !rise; }
  bool factors() const { return keep == Sign::both && !flaws.any() && !table && !in_degree; }
};

constexpr uint64_t kMostLags = 100'000;  // the limit of Efficiency::lags

/// Asks for the squared error, the metabolic cost Σrᵢ² and the loss of each population, and for
/// what its spikes do to them. The first population tracks the target, and the others its readout.
struct Efficiency {
  Vector rate_decay;        // of each population's r, in 1/s
  double error_weight = 0;  // g: the loss is g·error + (1 − g)·cost
  uint64_t lags = 0;        // the steps that spike-triggered averages reach to each side
};

/// Holds neurons at voltage 0 from the step `start` until `stop`.
struct Silence {
  size_t population = 0;
  Range neurons;
  uint64_t start = 0;
  uint64_t stop = 0;
};

/// The first spike from the step `from` on comes `by` steps late.
struct LateSpike {
  uint64_t from = 0;
  uint64_t by = 0;
};

enum class SpikeRule { all, single, exact, poisson, inhibition_first };
constexpr std::array<std::string_view, 5> kSpikeRuleNames{"all", "single", "exact", "poisson",
                                                          "inhibition-first"};

/// Whether a population has at most one spike a step.
inline bool one_spike_a_step(SpikeRule rule) {
  return rule == SpikeRule::single || rule == SpikeRule::inhibition_first;
}

inline std::string_view name_of(SpikeRule rule) {
  return kSpikeRuleNames.at(static_cast<size_t>(rule));
}

struct Timing {
  double dt = 0;
  uint64_t steps = 0;

  double time(uint64_t step) const { return static_cast<double>(step) * dt; }
  double duration() const { return time(steps); }
};

/// What a warning or an error tells the user to do. The engine knows none of a model's keys, so a
/// model can put its own in these. Each text ends a message, after a semicolon.
struct Advice {
  std::string ping_pong = "raise the thresholds, or lower the noise";  // most spikes cancel others
  std::string saturation = "shorten dt";  // the rule allows too few spikes in a step
  std::string runaway = "weaken the input or the excitation, or shorten dt";  // activity explodes
  std::string overflow = "weaken the input, or shorten duration";  // the target becomes infinite
};

struct Network {
  Timing timing;
  uint64_t seed = 0;
  uint32_t trial = 0;

  // The target: dx/dt = A·x + c(t). The first population's readout estimates it.
  // J is 0 in a network that codes no signal.
  Matrix system;
  Vector initial_state;  // of the target and of every readout
  Input input;

  std::vector<Population> populations;
  std::vector<Projection> projections;
  std::vector<Wiring> wirings;
  SpikeRule rule = SpikeRule::single;
  bool highest_wins =
      false;  // where one may fire: the highest voltage, not the furthest over threshold
  std::vector<Silence> silences;
  std::optional<LateSpike> late_spike;

  /// Takes the place of the populations.
  std::optional<RateNetwork> rates;

  // For the summary.
  std::optional<Efficiency> efficiency;
  std::optional<FieldMeasure> field;
  std::vector<std::pair<std::string, std::variant<double, uint64_t, std::string>>> notes;
  std::vector<std::string> headline;  // texts to show in the line that ends a run
  Advice advice;

  size_t dimensions() const { return system.rows(); }
  bool factors() const {
    return wirings.empty() && !rates && std::ranges::all_of(projections, &Projection::factors);
  }
  size_t neurons() const {
    size_t total = rates ? rates->size : 0;
    for (const Population& population : populations) total += population.size;
    return total;
  }
};

}  // namespace tightrope

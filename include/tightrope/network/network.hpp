// The description of a network, which a model builds and the engine steps. It is plain data, and
// every rank holds the same copy. Times are in s, rates in 1/s, and steps count from 0.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "tightrope/core/matrix.hpp"
#include "tightrope/network/input.hpp"
#include "tightrope/network/rate_network.hpp"
#include "tightrope/network/wiring.hpp"

// The notation follows Boerlin, Machens and Denève (2013). The network codes a target signal x of J
// dimensions, and x̂ is its estimate of x. Γᵢ is the decoding kernel of neuron i, o stands for the
// spike trains, and ō for those trains filtered by an exponential. ξ is white noise, and [·]₊ keeps
// the positive part. Neurons are numbered from 0 within each population.
//
// What differs between neurons is given as a function of the neuron's number, so that no rank has
// to store the whole network. Any rank may call such a function at any time during the run. The
// function must give the same result each time, and must capture by value what it needs.
//
// The program checks the requirements below before a run, and names the field that breaks one.
// Numbers must be finite unless infinity is mentioned, and every rate of decay must be below 1/dt.

namespace tightrope {

/// Writes all J entries of a neuron's kernel Γᵢ. `kernel` is not cleared beforehand.
using KernelFunction = std::function<void(size_t neuron, std::span<double> kernel)>;

/// Returns a property of a neuron, such as its threshold, given its number and its kernel.
using NeuronFunction = std::function<double(size_t neuron, VectorView kernel)>;

/// A NeuronFunction that gives every neuron the same value.
inline NeuronFunction constant(double value) {
  return [value](size_t /*neuron*/, VectorView /*kernel*/) { return value; };
}

/// From the step `onset` to the end of the run, some neurons get another bias and noise. The rules
/// exact and poisson allow no stimulus.
struct Stimulus {
  Range neurons;  // must lie within the population
  uint64_t onset = 0;
  double bias = 0;   // replaces Population::bias
  double noise = 0;  // replaces Population::noise
};

/// A group of leaky integrate-and-fire neurons, with its own readout x̂:
///
///   dVᵢ/dt = −leak·Vᵢ + bias + input_share·Γᵢᵀc + synaptic input + noise·ξᵢ
///   dx̂/dt  = −decoder_leak·x̂ + Γ·o
///
/// `name`, `size`, `kernel` and `threshold` are required. A spike does not reset its neuron unless
/// the model asks for that, with a fast synapse of the neuron onto itself or with `reset`.
struct Population {
  std::string name;       // names a group of the result file; unique, and without '/'
  size_t size = 0;        // the number of neurons, 1 or more
  KernelFunction kernel;  // required even where J is 0, though it then writes nothing

  /// The typical ‖Γᵢ‖, which is the scale of the coding error. The summary reports it. It does not
  /// change the dynamics.
  double kernel_norm = 0;

  /// The voltage above which a neuron may fire; kInfinity for a neuron that never fires. Under the
  /// rule poisson it is a divisor instead: a neuron fires at the rate [its input]₊ / threshold, and
  /// the threshold must be positive.
  NeuronFunction threshold;

  double leak = 0;          // λV, 1/s
  double noise = 0;         // σ, voltage per √s; independent for each neuron
  double decoder_leak = 0;  // λd, 1/s

  bool driven = true;              // whether the neurons receive the input Γᵀc
  bool inhibitory = false;         // fires first under the rule inhibition-first; sets no sign
  NeuronFunction initial_voltage;  // empty for 0
  NeuronFunction floor;            // the lowest voltage at the end of a step; empty for none

  /// With this positive rate λr, in 1/s, a spike reaches x̂ spread out as λr·exp(−λr·t). Without
  /// it, x̂ jumps at the spike. The rule exact does not allow it.
  std::optional<double> readout_rise;

  std::string voltage_units = "1";  // a label for the result file, such as "mV"

  /// The population is a ring of this many equal groups of consecutive neurons, which Wiring and
  /// FieldMeasure refer to. It must divide `size`.
  size_t features = 1;

  double bias = 0;  // a constant input, in voltage per s
  std::optional<Stimulus> stimulus;

  /// A spike sets the voltage to this value after the step's synaptic input has arrived, so that
  /// input is lost. The rule exact does not allow it; use Projection::autapse there.
  std::optional<double> reset;

  /// The number of steps after a spike in which the neuron stays at `reset`, which must be set.
  uint64_t refractory = 0;

  double input_share = 1;  // multiplies Γᵀc

  /// A promise that all neurons have the same kernel, which lets the engine store equal weights
  /// only once. The run fails if the promise is false.
  bool equal_kernels = false;
};

/// Explicit weights. There is a row for each source neuron, which lists pairs of a target neuron
/// and a weight, in rising order of the targets.
using WeightTable = std::vector<std::vector<std::pair<size_t, double>>>;

/// Which weights a projection keeps.
enum class Sign { both, positive, negative };

/// The synapses from one population to another, or to itself. The weight from source neuron k to
/// target neuron i is Γᵢᵀ·coupling·Γₖ. A coupling of −I gives the fast synapses of a predictive
/// network, and A + λd·I the slow ones. The rule poisson ignores fast synapses.
struct Projection {
  size_t source = 0;  // a position in Network::populations
  size_t target = 0;  // likewise

  /// J × J. For an autapse alone, give the zeros of Matrix(J, J). With a table it may be empty.
  Matrix coupling;

  /// An extra weight from each neuron onto itself, whatever `keep` says; empty for none. The
  /// source and the target must be the same population.
  NeuronFunction autapse;

  /// Weights of the other sign are left out, as Dale's law asks.
  Sign keep = Sign::both;

  /// Weight noise and failures. See the note at `gain`.
  Flaws flaws;

  /// Gives every weight in place of the coupling; null for none. It excludes `autapse`, `keep` and
  /// `in_degree`.
  std::shared_ptr<const WeightTable> table;

  /// Multiplies every weight except the resets. The gains among the `perturb.*` keys multiply it in
  /// turn, and their weight noise and failures, unless they are 0, replace those of `flaws`.
  double gain = 1;

  /// With this rate, in 1/s, the synapses are slow: a spike adds the weight to a current that
  /// decays at this rate and enters dV/dt. Without it they are fast: a spike adds the weight to the
  /// voltage.
  std::optional<double> decay;

  /// Σₖ Γₖ·ōₖ at time 0, which starts the slow current as if there had been earlier spikes. It has
  /// J entries, or none for 0. A predictive network gives Network::initial_state here. Neuron i
  /// starts with gain·Γᵢᵀ·coupling·initial_trace, whatever `keep`, `table` and `in_degree` say.
  /// With fast synapses that goes into its voltage.
  Vector initial_trace;

  /// With this rate λr, in 1/s, a spike arrives spread out as λr·exp(−λr·t), which has area 1. The
  /// rate must be positive and differ from `decay`.
  std::optional<double> rise;

  /// A spike of step n acts in step n + delay, so the least delay is 1. A reset is never
  /// delayed further. Under the rules exact and inhibition-first the delay must stay 1.
  uint64_t delay = 1;

  /// If set, each target neuron receives synapses from only this many other neurons of the source,
  /// drawn at random without repeats. It also keeps its synapse onto itself, and the weights are
  /// not rescaled. Projections with the same populations and in-degree connect the same pairs.
  std::optional<size_t> in_degree;

  /// Whether any weight can differ from 0. The engine skips a projection without weights.
  bool has_weights() const { return autapse || table || !coupling.is_zero(); }

  /// Whether each neuron's synapse onto itself acts at once on its voltage, and so is its reset.
  bool has_resets() const { return source == target && !decay && !rise; }

  /// Whether the weights can be stored as their factors, the kernels and the coupling. That takes
  /// memory in proportion to N·J, where a sparse matrix takes an entry for each synapse.
  bool factors() const { return keep == Sign::both && !flaws.any() && !table && !in_degree; }
};

constexpr uint64_t kMostLags = 100'000;  // the limit of Efficiency::lags

/// Asks for the measures of Koren et al. (2025) in each population: the squared error, the
/// metabolic cost Σrᵢ², the loss, and how often a spike lowers the error or the loss. rᵢ is neuron
/// i's filtered spike train. The first population's error is measured against the target, and that
/// of every other population against the first population's readout.
struct Efficiency {
  Vector rate_decay;        // the decay rate of r in 1/s, an entry for each population
  double error_weight = 0;  // g, from 0 to 1: the loss is g·error + (1 − g)·cost
  uint64_t lags = 0;        // how many steps the spike-triggered averages reach to each side
};

/// Holds neurons at voltage 0 and keeps them from firing, in the steps start, ..., stop − 1.
struct Silence {
  size_t population = 0;  // a position in Network::populations
  Range neurons;          // must lie within that population
  uint64_t start = 0;
  uint64_t stop = 0;  // must be above start

  /// Whether it holds this neuron in this step.
  bool holds(size_t its_population, size_t neuron, uint64_t step) const {
    return its_population == population && neurons.contains(neuron) && start <= step && step < stop;
  }
};

/// Delays a single spike: the first one in or after the step `from` comes `by` steps late. Its
/// neuron cannot fire in between.
struct LateSpike {
  uint64_t from = 0;
  uint64_t by = 0;  // 1 or more
};

/// Decides which neurons fire in a step.
///
///   all               Every neuron that is over threshold at the end of the step fires.
///   single            In each population, only the neuron furthest over threshold fires.
///   exact             Neurons fire in the order in which they cross threshold within the step,
///                     and each spike acts at once, or after Network::exact_delay. It needs exactly
///                     one population, J ≥ 1, and no wirings.
///   poisson           Each neuron fires at random, at the rate [its input]₊ / threshold. The
///                     input is Γᵀc, the bias and the slow currents. No voltage carries over from
///                     one step to the next, so fast synapses, the leak and the voltage noise are
///                     ignored. (A fast synapse with a `rise` is a current, and does act.)
///   inhibition_first  As single, but the spikes of inhibitory populations act before the other
///                     populations are tested in the same step. It allows no wirings.
enum class SpikeRule { all, single, exact, poisson, inhibition_first };

/// The values of the key `spike-rule`, in the order of SpikeRule.
constexpr std::array<std::string_view, 5> kSpikeRuleNames{"all", "single", "exact", "poisson",
                                                          "inhibition-first"};

/// Whether the rule lets each population fire at most one spike in a step.
inline bool one_spike_a_step(SpikeRule rule) {
  return rule == SpikeRule::single || rule == SpikeRule::inhibition_first;
}

inline std::string_view name_of(SpikeRule rule) {
  return kSpikeRuleNames.at(static_cast<size_t>(rule));
}

/// The time grid of a run. `start_network` reads it from the keys `dt` and `duration`.
struct Timing {
  double dt = 0;       // the Euler step in s; positive
  uint64_t steps = 0;  // the length of the run, 1 or more

  /// The time in s at which a step starts.
  double time(uint64_t step) const { return static_cast<double>(step) * dt; }
  double duration() const { return time(steps); }
};

/// The remedies that the engine's warnings and errors suggest. The engine knows none of a model's
/// keys, so a model can replace these texts with ones that name its keys. Each text ends a message,
/// after a semicolon.
struct Advice {
  /// For when most spikes only cancel other spikes.
  std::string ping_pong = "raise the thresholds, or lower the noise";

  /// For when the network needs more spikes in a step than the rule allows.
  std::string saturation = "shorten dt";

  /// For when the activity grows without bound.
  std::string runaway = "weaken the input or the excitation, or shorten dt";

  /// For when the target signal becomes infinite.
  std::string overflow = "weaken the input, or shorten duration";
};

/// All that defines a simulation. A model gets one from `start_network`, and adds either
/// populations and their synapses, or `rates`.
struct Network {
  Timing timing;
  uint64_t seed = 0;   // fixes the random structure, such as kernels and wirings
  uint32_t trial = 0;  // with the seed, fixes the noise; trials share their structure

  /// The square matrix A, in 1/s, of the target dx/dt = A·x + c(t). Its size defines J, and it is
  /// empty in a network that codes no signal. The first population's readout estimates x.
  Matrix system;

  /// The value at time 0 of the target and of every readout. Entries that are left out are 0.
  Vector initial_state;

  Input input;  // c(t)

  std::vector<Population> populations;  // one or more, unless `rates` is set
  std::vector<Projection> projections;  // synapses whose weights follow from the kernels
  std::vector<Wiring> wirings;          // random synapses of one weight
  SpikeRule rule = SpikeRule::single;

  /// Under the rules single and inhibition-first: whether, of the neurons over threshold, the one
  /// with the highest voltage fires. Otherwise the one furthest over its threshold fires.
  bool highest_wins = false;

  /// Under the rule exact: the time in s after which a spike reaches the other neurons. It need not
  /// be a whole number of steps. A neuron's reset acts at once.
  double exact_delay = 0;

  // Perturbations. The `perturb.*` keys add them, so a model need not.
  std::vector<Silence> silences;
  std::optional<LateSpike> late_spike;

  /// Makes this a rate network. It must then have no populations, projections, wirings, silences,
  /// `late_spike`, `efficiency` or `field`.
  std::optional<RateNetwork> rates;

  // Measures that are taken only if the model asks for them.
  std::optional<Efficiency> efficiency;
  std::optional<FieldMeasure> field;

  /// Named values, such as derived parameters, for the result's summary. --dry-run prints them too.
  /// A note is replaced by a summary value of the same name, such as `dt` or `rmse`.
  std::vector<std::pair<std::string, std::variant<double, uint64_t, std::string>>> notes;

  std::vector<std::string> headline;  // texts to show in the line that ends a run
  Advice advice;

  size_t dimensions() const { return system.rows(); }  // J

  /// Whether all synapses can be stored as factors; see Projection::factors.
  bool factors() const {
    return wirings.empty() && !rates && std::ranges::all_of(projections, &Projection::factors);
  }

  /// The number of neurons in the whole network.
  size_t neurons() const {
    size_t total = rates ? rates->size : 0;
    for (const Population& population : populations) total += population.size;
    return total;
  }
};

}  // namespace tightrope

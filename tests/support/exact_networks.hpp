// Seeded random networks for the rule exact, for the tests that hold its searches against each
// other.
#pragma once

#include <fmt/format.h>

#include <random>
#include <string>

#include "tightrope/network/network.hpp"

namespace tightrope {

/// A description for `plan_of`, with random J, kernels, input, noise, delay and silenced neurons.
/// The run is short. In a few of the delayed networks the spikes multiply without bound. With
/// `is_large_1d` the network has one dimension and thousands of neurons.
inline std::string random_exact_network(uint64_t seed, bool is_large_1d = false) {
  std::mt19937_64 random(seed);
  const auto pick = [&](std::initializer_list<const char*> options) {
    return std::string(std::data(options)[random() % options.size()]);
  };
  const size_t most_neurons = random() % 4 == 0 ? 6000 : 900;
  const size_t neurons = (is_large_1d ? 2000 : 20) + random() % most_neurons;
  const size_t most_dimensions = random() % 2 == 0 ? 2 : 6;
  const size_t dimensions = 1 + random() % (is_large_1d ? 1 : most_dimensions);
  std::string kernels = pick({"plus-minus", "random", "random", "sparse", "positive", "unequal"});
  if (kernels == "unequal") {  // of every length from 0 up
    kernels.clear();
    for (size_t k = 0; k < neurons * dimensions; ++k) {
      const double entry =
          k / dimensions % 50 == 7 ? 0 : static_cast<double>(random() % 2001) - 1000;
      kernels += fmt::format("{}{}", k == 0 ? "" : k % dimensions == 0 ? ";" : " ", entry * 1e-4);
    }
  }
  // Without noise a delay lets all the neurons that tie fire together.
  const std::string noise = pick({"0", "1e-4", "2e-3", "2e-2"});
  const std::string delay =
      noise == "0" ? "0s" : pick({"0s", "0s", "1e-6ms", "0.003ms", "0.1ms", "0.27ms"});
  const std::string input =
      pick({"ornstein-uhlenbeck | input.noise=1", "constant", "sines | input.frequency=80"});
  // With a delay, only large resets keep opposite kernels from answering each other without end.
  const std::string amplitude = delay == "0s" ? pick({"400", "400", "5000"}) : "5e4";
  const std::string extra = pick({"", "", " | perturb.silence=3-15 | perturb.silence-times=1ms 4ms",
                                  " | perturb.fast-gain=0.9"});
  return fmt::format(
      "integrator | spike-rule=exact | duration=8ms | quadratic-cost={} | seed={} | neurons={} | "
      "dimensions={} | kernels={} | noise={} | delay={} | input={} | input.amplitude={}{}",
      delay == "0s" ? "1e-6" : "N*J*2e-4", seed, neurons, dimensions, kernels, noise, delay, input,
      amplitude, extra);
}

/// Gives a network of `random_exact_network` some of the features that no setting reaches, but that
/// a user's own model may have. Each has an even chance.
inline void add_own_features(Network& network, uint64_t seed) {
  std::mt19937_64 random(~seed);  // independent of the choice of the settings
  const auto is_chosen = [&] { return random() % 2 == 0; };
  Population& neurons = network.populations[0];
  const double jump = neurons.kernel_norm * neurons.kernel_norm;  // of a voltage, at a spike
  Vector first_kernel(network.dimensions());
  neurons.kernel(0, first_kernel);
  const double first_threshold = neurons.threshold(0, first_kernel);
  const auto change = [](NeuronFunction& function, const auto& by) {
    function = [before = function, by](size_t neuron, VectorView kernel) {
      return by(neuron, before(neuron, kernel));
    };
  };

  if (is_chosen()) {  // unequal thresholds for equal kernels
    change(neurons.threshold, [](size_t neuron, double threshold) {
      return threshold * (1 + 0.01 * static_cast<double>(neuron % 13));
    });
  }
  if (is_chosen()) {  // neurons that never fire
    change(neurons.threshold, [](size_t neuron, double threshold) {
      return neuron % 11 == 0 || neuron / 100 == 1 ? kInfinity : threshold;
    });
  }
  const double rest = is_chosen() ? 0 : -first_threshold * (is_chosen() ? 1.05 : 1000);
  if (rest != 0) {  // thresholds near 0, or far below it
    change(neurons.threshold, [=](size_t /*neuron*/, double level) { return level + rest; });
    neurons.initial_voltage = constant(rest);
    neurons.bias = rest * neurons.leak;
  }
  if (is_chosen()) neurons.bias += 50 * jump;
  if (is_chosen()) neurons.floor = constant(rest - 0.2 * jump);
  if (is_chosen()) {  // a second autapse, of either sign
    network.projections.push_back({.coupling = Matrix(network.dimensions(), network.dimensions()),
                                   .autapse = [](size_t neuron, VectorView kernel) {
                                     return (neuron % 3 == 0 ? 0.01 : -0.3) * squared_norm(kernel);
                                   }});
  }
  if (is_chosen()) {  // synapses that rise, and resets that are slow
    network.projections.push_back({.coupling = Matrix::identity(network.dimensions(), -0.2),
                                   .autapse = constant(-0.1 * jump),
                                   .rise = 2000});
  }
}

}  // namespace tightrope

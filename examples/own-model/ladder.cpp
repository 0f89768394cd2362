// A model from outside Tightrope: a predictive network whose kernels grow like a ladder's rungs.
// The program has all of tightrope's commands, and the model gets ranks, sweeps and checkpoints.
#include <tightrope/cli/main.hpp>
#include <tightrope/models/common.hpp>
#include <tightrope/models/kernels.hpp>

using namespace tightrope;

namespace {

Network build_ladder(const Settings& settings) {
  Network network = start_network(settings);
  read_system(settings, network);
  if (network.dimensions() != 1) settings["system-matrix"].refuse("a ladder codes one dimension");
  const size_t rungs = settings["rungs"].count();
  const double spacing = settings["spacing"].positive();
  const double leak = read_rate(settings, "leak", network.timing);

  // Neurons come in pairs, with kernels ±spacing, ±2·spacing, ...
  const auto kernel = [spacing](size_t neuron, std::span<double> entries) {
    const size_t rung = neuron / 2 + 1;
    entries[0] = (neuron % 2 == 0 ? spacing : -spacing) * static_cast<double>(rung);
  };
  network.populations.push_back({.name = "neurons",
                                 .size = 2 * rungs,
                                 .kernel = kernel,
                                 .kernel_norm = spacing,
                                 .threshold = greedy_threshold(0, 0),
                                 .leak = leak,
                                 .decoder_leak = leak});

  // Fast synapses subtract each spike's kernel from the coding error, which also resets the neuron.
  // Slow synapses, with the coupling A + λd·I, carry the target's dynamics.
  network.projections.push_back({.coupling = Matrix::identity(1, -1)});
  network.projections.push_back({.coupling = shifted(network.system, leak),
                                 .decay = leak,
                                 .initial_trace = network.initial_state});
  return network;
}

}  // namespace

int main(int argc, char** argv) {
  const Keys own_keys{{"rungs", "10", "how many sizes of kernel there are"},
                      {"spacing", "0.1", "the smallest kernel"},
                      {"leak", "10", "of the voltages and the decoder, in 1/s"}};
  const Model ladder{.name = "ladder",
                     .keys = join({own_keys, system_keys()}),
                     .build = build_ladder,
                     .size_key = "rungs"};
  return run_program(argc, argv, {ladder});
}

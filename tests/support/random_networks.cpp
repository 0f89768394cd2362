// Draws each part of a network at random, within what its spike rule allows.
#include "support/random_networks.hpp"

#include <random>

#include "network/check.hpp"
#include "tightrope/models/kernels.hpp"

namespace tightrope {
namespace {

class NetworkDrawer {
 public:
  explicit NetworkDrawer(uint64_t seed) : random_(seed) {
    network_.seed = seed;
    network_.timing = {.dt = 1e-3, .steps = 80};
    network_.rule = static_cast<SpikeRule>(below(kSpikeRuleNames.size()));
    network_.highest_wins = one_in(4);
    is_exact_ = network_.rule == SpikeRule::exact;
    has_delays_ = !is_exact_ && network_.rule != SpikeRule::inhibition_first;
    dimensions_ = is_exact_ ? 1 + below(4) : below(5);
    features_ = 1 + below(3);
  }

  Network draw() {
    draw_target();
    for (size_t count = is_exact_ ? 1 : 1 + below(3); count > 0; --count) draw_population();
    for (size_t count = below(4); count > 0; --count) draw_projection();
    const bool allows_wirings = has_delays_ && network_.rule != SpikeRule::poisson;
    for (size_t count = allows_wirings ? below(3) : 0; count > 0; --count) draw_wiring();
    for (size_t count = below(3); count > 0; --count) draw_silence();
    if (network_.rule == SpikeRule::all && one_in(2)) lengthen_delays(1 + below(40));
    // With a delay, many opposite kernels would answer each other with ever larger volleys.
    if (is_exact_ && (network_.neurons() < 7 || network_.populations[0].equal_kernels))
      network_.exact_delay = between(0, one_in(2) ? 1e-4 : 4e-3);
    if (has_delays_ && one_in(4)) {  // a slow and delayed synapse of each neuron onto itself
      network_.projections.push_back({.coupling = Matrix(dimensions_, dimensions_),
                                      .autapse = constant(-30),
                                      .decay = 50,
                                      .delay = 1 + below(4)});
    }
    if (one_in(6)) network_.late_spike = {below(60), 1 + below(5)};
    if (one_in(4)) network_.efficiency = {Vector(network_.populations.size(), 10), 0.5, below(4)};
    if (one_in(4)) network_.field = {below(features_), below(40), 1 + below(9), 1e9};
    return network_;
  }

 private:
  size_t below(size_t end) { return random_() % end; }
  bool one_in(size_t count) { return below(count) == 0; }
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_() >> 11U) * 0x1p-53;
  }
  Vector signal(double size) {
    Vector entries(dimensions_);
    for (double& entry : entries) entry = between(-size / 4, size);
    return entries;
  }
  Range part_of(size_t size) {
    const size_t first = below(size);
    return {first, first + 1 + below(size - first)};
  }
  size_t any_population() { return below(network_.populations.size()); }
  Flaws any_flaws() { return {one_in(6) ? 0.3 : 0, one_in(6) ? 0.3 : 0}; }

  void draw_target() {
    network_.system = Matrix::identity(dimensions_, -10);
    network_.initial_state = signal(1);
    Input& input = network_.input;
    input.pulses.push_back({between(0, 0.02), between(0.05, 0.1), signal(400)});
    if (one_in(3)) input.sines.push_back({30, 1, signal(100)});
    if (one_in(3)) input.deviation = Vector(dimensions_, 50);
    if (one_in(3)) input.noise = 1;
    if (one_in(4)) {
      auto table = std::make_shared<Matrix>(1 + below(5), 1 + below(dimensions_ + 1));
      for (size_t i = 0; i < table->rows(); ++i) {
        for (double& entry : table->row(i)) entry = between(-50, 200);
        table->row(i)[0] = 0.02 * static_cast<double>(i);
      }
      input.table = table;
    }
    if (one_in(4)) input.inner_dimensions = below(dimensions_ + 1);
  }

  void draw_population() {
    const size_t position = network_.populations.size();
    // Some have fewer neurons than there are ranks, and some more than one block.
    const size_t size = features_ * (1 + below(one_in(3) ? 2 : one_in(8) ? 800 : 40));
    const RandomStream stream(network_.seed, Purpose::kernels, 0, static_cast<uint32_t>(position));
    Kernels kernels{.function = [](size_t, std::span<double>) {}, .all_equal = true};
    if (dimensions_ > 0) {
      kernels = one_in(2) ? positive_kernels(size, dimensions_, 1)
                          : random_kernels(size, dimensions_, 1, stream);
    }
    Population& population =
        network_.populations.emplace_back(Population{.name = "p" + std::to_string(position),
                                                     .size = size,
                                                     .kernel = kernels.function,
                                                     .kernel_norm = kernels.norm,
                                                     .threshold = constant(between(0.6, 1.5)),
                                                     .leak = between(0, 50),
                                                     .noise = one_in(4) ? 0 : between(0, 4),
                                                     .decoder_leak = 10,
                                                     .driven = !one_in(5),
                                                     .inhibitory = one_in(2),
                                                     .features = features_,
                                                     .bias = one_in(2) ? 0 : between(0, 60),
                                                     .input_share = one_in(4) ? 0.5 : 1,
                                                     .equal_kernels = kernels.all_equal});
    if (one_in(4)) {
      population.initial_voltage = [](size_t neuron, VectorView /*kernel*/) {
        return 0.1 * static_cast<double>(neuron % 5);
      };
    }
    if (one_in(5)) population.floor = constant(-1);
    if (!is_exact_ && one_in(5)) population.readout_rise = 200;
    if (!is_exact_ && network_.rule != SpikeRule::poisson && one_in(5))
      population.stimulus = {part_of(size), below(40), 100, one_in(2) ? 0 : 2.0};
    if (!is_exact_ && one_in(2)) {
      population.reset = 0;
      population.refractory = one_in(2) ? 0 : below(6);
    } else {
      network_.projections.push_back({.source = position,
                                      .target = position,
                                      .coupling = Matrix::identity(dimensions_, -between(0, 1)),
                                      .autapse = constant(-2)});
    }
  }

  void draw_projection() {
    Projection projection{.source = any_population(), .target = any_population()};
    const size_t sources = network_.populations[projection.source].size;
    const size_t targets = network_.populations[projection.target].size;
    const size_t others = sources - (projection.source == projection.target ? 1 : 0);
    const double weight = between(-0.5, 0.2) / static_cast<double>(sources);
    projection.coupling = Matrix::identity(dimensions_, weight);
    if (one_in(6)) {
      auto table = std::make_shared<WeightTable>(sources);
      for (auto& row : *table) {
        for (size_t i = below(9); i < targets; i += 1 + below(targets)) row.emplace_back(i, weight);
      }
      projection.table = table;
    } else if (sources > 200 || one_in(2)) {
      projection.in_degree = below(std::min<size_t>(others, 30) + 1);
    }
    if (!projection.table && one_in(5)) projection.keep = static_cast<Sign>(below(3));
    projection.flaws = any_flaws();
    if (one_in(5)) projection.gain = 0.9;
    if (one_in(2)) projection.decay = 10;
    if (projection.decay && one_in(2)) projection.initial_trace = signal(1);
    if (one_in(5)) projection.rise = 300;
    if (has_delays_ && one_in(2)) projection.delay = 1 + below(7);
    network_.projections.push_back(projection);
  }

  void draw_wiring() {
    Wiring wiring{.source = any_population(), .target = any_population()};
    if (one_in(3)) wiring.pools = {1 + below(20), 100, below(features_), below(40), 300};
    wiring.offsets = {0};
    if (features_ > 1 && one_in(2)) wiring.offsets.push_back(one_in(2) ? 1 : -1);
    const size_t sources = source_count(network_, wiring) / features_;
    const bool among_own = !wiring.pools && wiring.source == wiring.target;
    wiring.in_degree = below(std::min<size_t>(sources - (among_own ? 1 : 0), 30) + 1);
    wiring.erdos_renyi = one_in(3);
    wiring.weight = between(-0.1, 0.1);
    wiring.least_delay = between(0, 6);
    wiring.most_delay = wiring.least_delay + (one_in(2) ? 0 : between(0, 70));
    wiring.flaws = any_flaws();
    network_.wirings.push_back(wiring);
  }

  // Several ranks can then exchange the spikes of several steps at once.
  void lengthen_delays(uint64_t steps) {
    for (Projection& projection : network_.projections) {
      if (!projection.coupling.is_zero() || projection.table) projection.delay += steps;
    }
    for (Wiring& wiring : network_.wirings) {
      wiring.least_delay += static_cast<double>(steps);
      wiring.most_delay += static_cast<double>(steps);
    }
  }

  void draw_silence() {
    const size_t population = any_population();
    const uint64_t start = below(70);
    network_.silences.push_back(
        {population, part_of(network_.populations[population].size), start, start + 1 + below(20)});
  }

  std::mt19937_64 random_;
  Network network_;
  bool is_exact_ = false;
  bool has_delays_ = false;
  size_t dimensions_ = 0;
  size_t features_ = 1;
};

}  // namespace

Network random_network(uint64_t seed) { return NetworkDrawer(seed).draw(); }

Plan plan_of(const Network& network) {
  check_network(network, "random");
  Plan plan{.network = network};
  const bool is_small = network.neurons() < 500;
  if (!network.factors() || (is_small && network.seed % 2 == 0)) {
    plan.method.storage = Storage::sparse;
  } else if (network.rule == SpikeRule::exact) {
    plan.method.search = static_cast<Search>(network.seed / 2 % 3);
  }
  const Settings settings(common_keys(),
                          {{"record.currents", "auto", ""},
                           {"record.every", network.seed % 5 < 2 ? "1ms" : "7ms", ""}});
  settings["record.signals"];
  plan.recording = read_recording(settings, plan.network);
  plan.settings = settings.values_read();
  return plan;
}

}  // namespace tightrope

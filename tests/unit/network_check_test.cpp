// A Network either runs or is refused with the name of the field at fault. tests/sanitize.sh runs
// these tests too, and so catches any access beyond an array that the check lets through.
#include <gtest/gtest.h>

#include <cmath>

#include "core/errors.hpp"
#include "support/random_networks.hpp"
#include "support/runs.hpp"

namespace tightrope {
namespace {

constexpr uint64_t kNetworks = 300;

std::string refusal_of_network(const Network& network) {
  try {
    plan_of(network);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

/// Returns the number of spikes, after checking that each belongs to a neuron that may fire.
size_t run_and_check_spikes(const Network& network) {
  const Outcome run = simulate(plan_of(network));
  for (const auto& [step, population, neuron] : run.spikes) {
    EXPECT_LT(neuron, network.populations.at(population).size) << "seed " << network.seed;
    for (const Silence& silence : network.silences) {
      EXPECT_FALSE(silence.holds(population, neuron, step)) << "seed " << network.seed;
    }
  }
  return run.spikes.size();
}

TEST(NetworkCheck, RandomValidNetworksRun) {
  uint64_t firing = 0;
  for (uint64_t seed = 0; seed < kNetworks; ++seed) {
    const Network network = random_network(seed);
    ASSERT_EQ(refusal_of_network(network), "") << "seed " << seed;
    firing += run_and_check_spikes(network) > 0 ? 1 : 0;
  }
  EXPECT_GT(firing, kNetworks * 3 / 4);  // or the runs would test little
}

struct Fault {
  std::string field;  // which the message must name
  std::function<void(Network&)> apply;
};

/// A network that is left with only its first population and a reset, under the rule exact.
void make_exact(Network& n) {
  const Population& first = n.populations[0];
  n = {.timing = n.timing,
       .system = Matrix::identity(1, -10),
       .populations = {{.name = "p",
                        .size = first.size,
                        .kernel = [](size_t, std::span<double> kernel) { kernel[0] = 1; },
                        .threshold = first.threshold}},
       .projections = {{.coupling = Matrix::identity(1, -1)}},
       .rule = SpikeRule::exact};
}

std::vector<Fault> faults() {
  const auto add = [](Network& n) -> Projection& {
    return n.projections.emplace_back(Projection{.coupling = Matrix::identity(n.dimensions())});
  };
  const auto wire = [](Network& n) -> Wiring& {
    return n.wirings.emplace_back(Wiring{.offsets = {0}});
  };
  return {
      {"timing.dt", [](Network& n) { n.timing.dt = 0; }},
      {"system", [](Network& n) { n.system = Matrix(2, 3); }},
      {"initial_state", [](Network& n) { n.initial_state.resize(n.dimensions() + 1); }},
      {"pulses[0].amplitude", [](Network& n) { n.input.pulses[0].amplitude.push_back(1); }},
      {"input.table", [](Network& n) { n.input.table = std::make_shared<Matrix>(0, 2); }},
      {"populations must", [](Network& n) { n.populations.clear(); }},
      {"].name", [](Network& n) { n.populations.push_back(n.populations[0]); }},
      {"].size", [](Network& n) { n.populations.back().size = 0; }},
      {"].kernel", [](Network& n) { n.populations.back().kernel = nullptr; }},
      {"].threshold", [](Network& n) { n.populations[0].threshold = nullptr; }},
      {"].leak", [](Network& n) { n.populations[0].leak = 2 / n.timing.dt; }},
      {"].noise", [](Network& n) { n.populations[0].noise = NAN; }},
      {"].features", [](Network& n) { n.populations[0].features = n.populations[0].size + 1; }},
      {"].source", [=](Network& n) { add(n).source = n.populations.size(); }},
      {"].delay", [=](Network& n) { add(n).delay = 0; }},
      {"].in_degree", [=](Network& n) { add(n).in_degree = n.populations[0].size; }},
      {"].initial_trace", [=](Network& n) { add(n).initial_trace.resize(n.dimensions() + 1); }},
      {"].table", [=](Network& n) { add(n).table = std::make_shared<WeightTable>(); }},
      {"].flaws.failure", [=](Network& n) { add(n).flaws.failure = 1; }},
      {"].coupling", [=](Network& n) { add(n).coupling = Matrix::identity(n.dimensions() + 1); }},
      {"].target", [=](Network& n) { wire(n).target = n.populations.size(); }},
      {"].offsets",
       [=](Network& n) {
         wire(n).offsets = {0, 0};
       }},
      {"].in_degree", [=](Network& n) { wire(n).in_degree = n.populations[0].size; }},
      {"].most_delay", [=](Network& n) { wire(n).least_delay = 3; }},
      {"].neurons",
       [](Network& n) {
         n.silences.push_back({0, {0, 1'000'000}, 0, 1});
       }},
      {"efficiency.rate_decay", [](Network& n) { n.efficiency = Efficiency(); }},
      {"field.centre", [](Network& n) { n.field = {.centre = 9}; }},
      {"pools.stimulated", [=](Network& n) { wire(n).pools = {.size = 1, .stimulated = 9}; }},
      {"exact_delay", [](Network& n) { n.exact_delay = -1e-3; }},
      {"rates", [](Network& n) { n.rates = RateNetwork(); }},
      // Without the check the first two crash, and the other two run as if the field were unset.
      {"populations must",
       [](Network& n) {
         make_exact(n);
         n.populations.push_back(n.populations[0]);
         n.populations[1].name = "larger";
         n.populations[1].size *= 100;
       }},
      {"].coupling",
       [](Network& n) {
         make_exact(n);
         n.projections.push_back({.autapse = constant(-1)});
       }},
      {"].delay",
       [](Network& n) {
         make_exact(n);
         n.projections[0].delay = 5;
       }},
      {"wirings",
       [=](Network& n) {
         make_exact(n);
         wire(n);
       }},
  };
}

TEST(NetworkCheck, EachFaultIsRefusedByTheNameOfItsField) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    for (const Fault& fault : faults()) {
      Network network = random_network(seed);
      fault.apply(network);
      const std::string message = refusal_of_network(network);
      EXPECT_NE(message.find(fault.field), std::string::npos)
          << "seed " << seed << ", " << fault.field << ": " << message;
    }
  }
}

TEST(NetworkCheck, EachFaultOfARateNetworkIsRefusedByTheNameOfItsField) {
  const std::vector<Fault> rate_faults{
      {"rates.size", [](Network& n) { n.rates->size = 0; }},
      {"rates.leak", [](Network& n) { n.rates->leak = 2 / n.timing.dt; }},
      {"rates.adaptation", [](Network& n) { n.rates->adaptation = NAN; }},
      {"rates.lag", [](Network& n) { n.rates->lag = 3, n.rates->inhibition_rate = 1; }},
      {"rates.feedforward", [](Network& n) { n.rates->feedforward.width = 0; }},
      {"rates.recurrent", [](Network& n) { n.rates->recurrent.append = nullptr; }},
      {"rates.response", [](Network& n) { n.rates->response = nullptr; }},
      {"rates.kernel", [](Network& n) { n.system = Matrix::identity(1); }},
      {"rates.input.neuron", [](Network& n) { n.rates->input.neuron = n.rates->size; }},
      {"rates.input.stop",
       [](Network& n) {
         n.rates->input = {0, 2, 1};
       }},
  };
  for (const Fault& fault : rate_faults) {
    Network network = plan_of("cooperative").network;
    ASSERT_EQ(refusal_of_network(network), "");
    fault.apply(network);
    EXPECT_NE(refusal_of_network(network).find(fault.field), std::string::npos) << fault.field;
  }
}

// Nobody chose these faults, so they can find an invariant that the check has overlooked.
TEST(NetworkCheck, PartsOfDifferentNetworksAreRefusedOrRun) {
  uint64_t refused = 0;
  constexpr uint64_t mixtures = 4 * kNetworks;
  for (uint64_t seed = 0; seed < mixtures; ++seed) {
    Network network = random_network(seed);
    const Network other = random_network(seed + mixtures);
    const auto take = [&](auto Network::*... parts) { ((network.*parts = other.*parts), ...); };
    const uint64_t part = seed / 6 % 8;  // the seed's remainder by 6 chooses storage and search
    if (part == 0) take(&Network::rule);
    if (part == 1) take(&Network::projections);
    if (part == 2) take(&Network::wirings);
    if (part == 3) take(&Network::silences, &Network::late_spike);
    if (part == 4) take(&Network::efficiency, &Network::field);
    if (part == 5) take(&Network::input, &Network::initial_state);
    if (part == 6) take(&Network::system);
    if (part == 7) take(&Network::projections, &Network::wirings, &Network::rule);
    if (!refusal_of_network(network).empty()) {
      ++refused;
      continue;
    }
    try {
      run_and_check_spikes(network);
    } catch (const RunError& error) {  // a network that lost its resets may run away
      EXPECT_NE(std::string(error.what()).find("saturates"), std::string::npos) << error.what();
    }
  }
  EXPECT_GT(refused, mixtures / 5);
  EXPECT_LT(refused, mixtures * 4 / 5);
}

TEST(NetworkCheck, AModelsNetworkIsCheckedBeforeItRuns) {
  const Model empty{.name = "empty", .keys = {{"neurons", "1", ""}}, .build = [](const Settings&) {
                      return Network{.timing = {1e-3, 1}};
                    }};
  EXPECT_THROW(make_plan({}, {empty}), InputError);
  EXPECT_THROW(make_plan({}, {Model{.name = "unbuilt"}}), InputError);
}

TEST(NetworkCheck, ANeuronsOwnNumbersAreCheckedAsItIsBuilt) {
  Network network = random_network(0);
  network.populations[0].threshold = constant(NAN);
  EXPECT_THROW(simulate(plan_of(network)), std::invalid_argument);
  network = plan_of("tracker | spike-rule=poisson").network;
  network.populations[0].threshold = constant(0);
  EXPECT_THROW(simulate(plan_of(network)), std::invalid_argument);
}

}  // namespace
}  // namespace tightrope

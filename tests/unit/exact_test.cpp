// Tests the rule exact: its search by cones against the full scan, and its delay against the dense
// reference.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "core/errors.hpp"
#include "support/dense_reference.hpp"

namespace tightrope {
namespace {

void expect_search_equals_scan(const std::string& description) {
  const Outcome scan = simulate(description + " | spike-rule=exact | exact-search=scan");
  EXPECT_FALSE(scan.spikes.empty()) << description;
  for (const char* way : {"candidates", "auto"}) {
    const Outcome search = simulate(description + " | spike-rule=exact | exact-search=" + way);
    EXPECT_TRUE(search.spikes == scan.spikes) << description << ", " << way;
    EXPECT_TRUE(search.phases == scan.phases) << description << ", " << way;
  }
}

TEST(ConeSearch, GivesTheSpikesOfTheFullScan) {
  expect_search_equals_scan("tracker | neurons=20000 | noise=3e-4 | duration=0.2s");
  expect_search_equals_scan("integrator | neurons=3001 | duration=0.4s");
  expect_search_equals_scan("oscillator | neurons=2000 | duration=0.3s");
  expect_search_equals_scan("inhomogeneous | duration=0.3s");
  expect_search_equals_scan("tracker | neurons=3000 | baseline-rate=2400 | duration=0.1s");
  // The silenced neurons are unlike the others of their blocks.
  expect_search_equals_scan(
      "tracker | neurons=8000 | noise=3e-4 | duration=60ms | perturb.silence=1000-2999");
}

TEST(ConeSearch, GivesThemWhereNeuronsTie) {
  expect_search_equals_scan("leaky-integrator | neurons=1000 | noise=0");
  // Here the neurons that tie are too many to be candidates.
  expect_search_equals_scan("tracker | neurons=30000 | noise=0 | duration=10ms");
}

// The kernels have few directions, so each cone has many candidates.
TEST(ConeSearch, GivesThemWhereListsAreNestedDeeply) {
  for (const std::string size : {"neurons=20000 | dimensions=1", "neurons=20000 | dimensions=2"}) {
    const std::string busy = "tracker | input=2e4 | noise=0.03 | duration=2ms | " + size;
    expect_search_equals_scan(busy);
    expect_search_equals_scan(busy + " | delay=1e-5ms | kernels=positive");
    expect_search_equals_scan("pool | delay=0.15ms | duration=20ms | " + size);
  }
}

// These networks have hundreds of candidates in a step.
TEST(ConeSearch, GivesThemInBusyNetworksOfOneDimension) {
  const std::string busy = "tracker | neurons=6000 | input=3000 | duration=10ms | ";
  for (const char* noise : {"noise=1e-6 | ", "noise=3e-4 | ", "noise=0.03 | "}) {
    for (const char* network : {"kernels=plus-minus", "kernels=sparse", "perturb.silence=500-1499"})
      expect_search_equals_scan(busy + noise + network);
  }
  for (const std::string delay : {"0.003ms", "0.13ms"})
    expect_search_equals_scan("pool | neurons=6000 | input=3000 | duration=10ms | delay=" + delay);
}

// At first the voltages are so close together that all neurons fire before any hears of another.
TEST(ConeSearch, GivesThemInAVolleyOfAllNeurons) {
  const std::string volley =
      "pool | quadratic-cost=0 | noise=3*(20/N)^2 | delay=20/N ms | duration=1ms";
  expect_search_equals_scan(volley + " | neurons=12000");
  EXPECT_GT(simulate(volley + " | neurons=12000 | spike-rule=exact").spikes.size(), 10'000U);
}

TEST(ConeSearch, GivesThemWhereEachNeuronFiresManyTimesInAStep) {
  const std::string few = "tracker | neurons=12 | input=2e7 | duration=1ms | delay=1e-6ms";
  expect_search_equals_scan(few + " | kernels=positive");
  EXPECT_GT(simulate(few + " | kernels=positive | spike-rule=exact").spikes.size(), 12 * 10 * 10U);
}

TEST(ConeSearch, GivesThemWhereVoltagesLieOutsideSinglePrecision) {
  for (const double size : {1e-30, 1e30}) {
    expect_search_equals_scan(fmt::format(
        "tracker | reference-size=none | neurons=3000 | dimensions=2 | kernels=random | "
        "kernels.size={} | input={} | noise={} | linear-cost=0 | quadratic-cost={} | duration=20ms",
        size, 3e4 * size, size * size, 0.01 * size * size));
  }
}

TEST(ConeSearch, GivesThemInHundredsOfCones) {
  expect_search_equals_scan(
      "tracker | neurons=40000 | dimensions=2 | kernels=sparse | duration=8ms");
  expect_search_equals_scan(
      "tracker | neurons=40000 | dimensions=4 | kernels=random | duration=8ms");
}

/// Each full scan takes one collective, and so does each gathering of candidates.
double collectives_a_spike(const std::string& description,
                           const std::string& preset = "tracker | noise=3e-4") {
  const Plan plan = plan_of(preset + " | spike-rule=exact | " + description);
  Simulation simulation(plan.network, plan.method, Communicator::self());
  size_t spikes = 0;
  for (; !simulation.finished(); spikes += simulation.spikes().size()) simulation.step();
  return static_cast<double>(simulation.exchange().collectives()) / static_cast<double>(spikes);
}

TEST(ConeSearch, TakesOverFromTheScanThoughAllNeuronsStartTied) {
  EXPECT_LT(collectives_a_spike("neurons=1e6 | duration=0.5ms"), 0.1);  // 250 spikes a step
  EXPECT_LT(collectives_a_spike("neurons=2e5 | kernels=random | dimensions=2 | duration=5ms"), 0.2);
}

// Here 9% of the kernels are 0. Their thresholds are low, but e cannot make them fire.
TEST(ConeSearch, DoesTheWorkAmongKernelsOfZeros) {
  EXPECT_LT(collectives_a_spike(
                "neurons=1e5 | dimensions=2 | kernels=sparse | kernels.spread=0 | duration=20ms"),
            0.2);
}

// The spike of a long kernel takes e beyond the thresholds of many short opposite ones.
TEST(ConeSearch, DoesTheWorkAmongKernelsOfUnequalLength) {
  for (const std::string dimensions : {"1", "2"}) {
    const std::string network = "neurons=1e5 | kernels=sparse | dimensions=" + dimensions;
    EXPECT_LT(collectives_a_spike(network + " | duration=20ms"), 0.2) << network;
  }
}

TEST(ConeSearch, DoesTheWorkUnderAShortDelay) {
  EXPECT_LT(collectives_a_spike("neurons=2e5 | kernels=positive | quadratic-cost=1e-2 | noise=3 | "
                                "delay=20/N ms | duration=20ms"),
            0.1);
}

// In the first network, noise sets off a burst of opposite spikes at one instant.
TEST(ExactRule, TellsABurstThatEndsFromAnEndlessPingPong) {
  const Outcome burst = simulate("oscillator | spike-rule=exact | neurons=1e5 | duration=20ms");
  size_t longest = 0;
  for (size_t first = 0, k = 0; k < burst.phases.size(); longest = std::max(longest, ++k - first))
    first = burst.phases[k] == burst.phases[first] ? first : k;
  EXPECT_GT(longest, 10'000U);
  try {
    simulate(
        "tracker | spike-rule=exact | neurons=1e5 | duration=0.1ms | quadratic-cost=0 | "
        "linear-cost=0 | kernels=random | dimensions=2");
    ADD_FAILURE() << "the run ended";
  } catch (const RunError& error) {
    EXPECT_NE(std::string(error.what()).find("ping-pongs"), std::string::npos) << error.what();
  }
}

// Neither the spikes of this volley nor their arrivals should each take a collective.
TEST(ConeSearch, DoesTheWorkInAVolleyOfAllNeurons) {
  EXPECT_LT(collectives_a_spike("neurons=5e4 | quadratic-cost=0 | noise=3*(20/N)^2 | "
                                "delay=20/N ms | duration=1ms",
                                "pool"),
            0.1);
}

TEST(ConeSearch, LeavesMostSpikesToTheScanInThirtyDimensions) {
  EXPECT_GT(collectives_a_spike("neurons=5000 | kernels=random | dimensions=30 | duration=10ms"),
            0.8);
}

TEST(ExactDelay, GivesTheSpikesOfTheReferenceThatGoesFromEventToEvent) {
  // Large resets keep opposite kernels from answering each other with ever larger volleys.
  for (const char* network :
       {"integrator | neurons=101 | quadratic-cost=3e-3 | input=2000",
        "oscillator | neurons=37 | initial-state=1 -1 | quadratic-cost=2e-4",
        "tracker | neurons=200 | kernels=positive | noise=0.03 | input=3000"}) {
    const Outcome undelayed =
        simulate(fmt::format("{} | duration=0.2s | spike-rule=exact", network));
    for (const char* delay : {"0.004ms", "0.1ms", "0.27ms"}) {
      const std::string description =
          fmt::format("{} | duration=0.2s | spike-rule=exact | delay={}", network, delay);
      const Outcome expected = dense_reference(plan_of(description));
      ASSERT_GT(expected.spikes.size(), 5U) << description;
      EXPECT_FALSE(expected.spikes == undelayed.spikes) << description;
      for (const char* way : {"storage=sparse", "exact-search=scan", "exact-search=candidates"}) {
        const Outcome run = simulate(description + " | " + way);
        ASSERT_TRUE(run.spikes == expected.spikes) << description << ", " << way;
        EXPECT_LT(std::sqrt(squared_distance(run.phases, expected.phases)), 1e-5)
            << description << ", " << way;
      }
    }
  }
}

}  // namespace
}  // namespace tightrope

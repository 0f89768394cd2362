// The search by cones, on any number of ranks, against the full scan on one.
#include <gtest/gtest.h>

#include "support/exact_networks.hpp"
#include "support/runs.hpp"

namespace tightrope {
namespace {

TEST(ConeSearch, GivesTheSpikesOfTheFullScanInRandomNetworksOnAnyRanks) {
  const Communicator world = Communicator::world();
  constexpr uint64_t networks = 150;
  uint64_t firing = 0;
  for (uint64_t seed = 0; seed < networks; ++seed) {
    const std::string description = random_exact_network(seed);
    const Outcome scan = simulate(description + " | exact-search=scan");
    firing += scan.spikes.size() > 10 ? 1 : 0;
    const Plan plan = plan_of(description + (seed % 4 == 0 ? "" : " | exact-search=candidates"));
    for (const Communicator& ranks : {Communicator::self(), world}) {
      const Outcome search = simulate(plan, ranks);
      EXPECT_TRUE(search.spikes == scan.spikes && search.phases == scan.phases)
          << "seed " << seed << ", " << ranks.size() << " ranks";
    }
  }
  EXPECT_GT(firing, networks * 3 / 4);  // or the runs would test little
}

// More neurons tie here than can be candidates, and with the delay they fire in a volley.
TEST(ConeSearch, GivesThemOnAnyRanksWhereTooManyNeuronsTie) {
  for (const std::string network :
       {"tracker | neurons=30000 | duration=5ms",
        "pool | neurons=9000 | duration=1ms | quadratic-cost=0 | delay=0.002ms"}) {
    const std::string description = network + " | spike-rule=exact | noise=0 | exact-search=";
    const Outcome scan = simulate(description + "scan");
    const Outcome search = simulate(plan_of(description + "candidates"), Communicator::world());
    EXPECT_GT(scan.spikes.size(), 10U);
    EXPECT_TRUE(search.spikes == scan.spikes && search.phases == scan.phases) << network;
  }
}

}  // namespace
}  // namespace tightrope

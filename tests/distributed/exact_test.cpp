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

}  // namespace
}  // namespace tightrope

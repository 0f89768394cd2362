// The search by cones, on any number of ranks, against the full scan on one.
#include <gtest/gtest.h>

#include "engine/exact/cone_search.hpp"
#include "support/exact_networks.hpp"
#include "support/runs.hpp"

namespace tightrope {
namespace {

/// Holds the search against the scan in random networks, of which the last sixth are large and have
/// one dimension.
void compare_searches_in_random_networks(uint64_t networks, bool has_own_features) {
  uint64_t firing = 0;
  for (uint64_t seed = 0; seed < networks; ++seed) {
    const std::string description = random_exact_network(seed, 6 * seed >= 5 * networks);
    const auto plan_with = [&](const char* search) {
      Plan plan = plan_of(description + " | exact-search=" + search);
      if (has_own_features) add_own_features(plan.network, seed);
      return plan;
    };
    const Outcome scan = simulate(plan_with("scan"), Communicator::self(), OnRunError::stop);
    firing += scan.spikes.size() > 10 ? 1 : 0;
    const Plan plan = plan_with(seed % 4 == 0 && !has_own_features ? "auto" : "candidates");
    for (const Communicator& ranks : {Communicator::self(), Communicator::world()}) {
      const Outcome search = simulate(plan, ranks, OnRunError::stop);
      EXPECT_EQ(search.warnings, scan.warnings) << "seed " << seed;
      EXPECT_TRUE(search.spikes == scan.spikes && search.phases == scan.phases)
          << "seed " << seed << ", " << ranks.size() << " ranks";
    }
  }
  EXPECT_GT(firing, networks * 3 / 4);  // or the runs would test little
}

TEST(ConeSearch, GivesTheSpikesOfTheFullScanInRandomNetworksOnAnyRanks) {
  compare_searches_in_random_networks(180, /*has_own_features=*/false);
}

TEST(ConeSearch, GivesThemInNetworksThatOnlyAModelOfOnesOwnCanBuild) {
  compare_searches_in_random_networks(90, /*has_own_features=*/true);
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

// In the first step each rank sends a limit for each cone. On the 48 ranks that CMakeLists.txt
// gives this test, those limits alone exceed the cap on the candidates.
TEST(ManyRanks, DoNotMakeTheSearchByConesStartAfreshForEver) {
  const std::string description =
      "tracker | spike-rule=exact | kernels=random | dimensions=4 | neurons=20000 | "
      "duration=0.3ms | input.amplitude=1000 | exact-search=";
  const Communicator world = Communicator::world();
  const Plan plan = plan_of(description + "candidates");
  const size_t cones = cones_for(plan.network);
  ASSERT_GT(cones * world.size(),
            most_candidates(cones, 20'000 / static_cast<double>(world.size()), 0));

  const Outcome scan = simulate(description + "scan");
  const Outcome search = simulate(plan, world);
  EXPECT_GT(scan.spikes.size(), 100U);
  EXPECT_TRUE(search.spikes == scan.spikes && search.phases == scan.phases);
}

}  // namespace
}  // namespace tightrope

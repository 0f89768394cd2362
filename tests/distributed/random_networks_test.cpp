// Random networks give the same spikes on any number of ranks.
#include "support/random_networks.hpp"

#include <gtest/gtest.h>

#include "support/runs.hpp"

namespace tightrope {
namespace {

TEST(RandomNetworks, GiveTheSpikesOfOneRankOnSeveral) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const Plan plan = plan_of(random_network(seed));
    const Outcome alone = simulate(plan);
    const Outcome together = simulate(plan, Communicator::world());
    EXPECT_TRUE(together.spikes == alone.spikes) << "seed " << seed;
    EXPECT_TRUE(together.estimate == alone.estimate) << "seed " << seed;
  }
}

}  // namespace
}  // namespace tightrope

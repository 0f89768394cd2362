// Tests the partition of neurons, the exchange of messages and the passing of errors among ranks.
#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "core/errors.hpp"
#include "support/runs.hpp"

namespace tightrope {
namespace {

TEST(Partition, SharesAreConsecutiveAndEven) {
  for (size_t total = 0; total < 40; ++total) {
    for (size_t parts = 1; parts < 12; ++parts) {
      size_t next = 0;
      for (size_t part = 0; part < parts; ++part) {
        const Range share = share_of(total, part, parts);
        EXPECT_EQ(share.first, next);
        EXPECT_LE(share.size() - total / parts, 1U);
        next = share.end;
      }
      EXPECT_EQ(next, total);
    }
  }
}

TEST(Exchange, DeliversMessagesOfAnyLengthInRankOrder) {
  const Communicator world = Communicator::world();
  PhaseClock clock;
  Exchange exchange(world, clock);
  std::mt19937_64 random(5);  // every rank draws every rank's message
  for (int round = 0; round < 600; ++round) {
    Vector mine;
    Vector expected;
    for (size_t rank = 0; rank < world.size(); ++rank) {
      Vector message(random() % (random() % 200 == 0 ? 5000 : 12));
      for (double& entry : message) entry = static_cast<double>(random());
      expected.insert(expected.end(), message.begin(), message.end());
      if (rank == world.rank()) mine = message;
    }
    if (round % 2 == 0) {
      const VectorView all = exchange.gather(mine);
      EXPECT_EQ(Vector(all.begin(), all.end()), expected);
      continue;
    }
    Vector message = mine;
    if (!expected.empty()) {
      EXPECT_FALSE(exchange.gather_in_place(message, expected.size() - 1));
    }
    EXPECT_EQ(message, mine);
    EXPECT_TRUE(exchange.gather_in_place(message, expected.size()));
    EXPECT_EQ(message, expected);
  }
}

TEST(Exchange, GathersInPlaceWhenOneMessageOverflowsAndTheOthersAreEmpty) {
  const Communicator world = Communicator::world();
  for (size_t sender = 0; sender < world.size(); ++sender) {
    PhaseClock clock;
    Exchange exchange(world, clock);
    Vector expected(1000);
    std::iota(expected.begin(), expected.end(), 1);
    Vector message = world.rank() == sender ? expected : Vector();
    EXPECT_TRUE(exchange.gather_in_place(message, SIZE_MAX));
    EXPECT_EQ(message, expected);
  }
}

TEST(Exchange, ABurstDoesNotSwellTheMessagesAfterIt) {
  const Communicator world = Communicator::world();
  PhaseClock clock;
  Exchange exchange(world, clock);
  const Vector burst(100'000);
  exchange.gather(burst);
  const uint64_t before = exchange.bytes();
  for (int call = 0; call < 100; ++call) exchange.gather(VectorView(burst).first(20));
  const double payload = 100.0 * 20 * sizeof(double) * static_cast<double>(world.size());
  EXPECT_LT(static_cast<double>(exchange.bytes() - before), 2 * payload);
}

TEST(Exchange, AStepTakesOneCollectiveExceptAfterAnOverflowOrAMiss) {
  for (const std::string rule : {"single", "poisson", "exact | neurons=20000 | noise=3e-4"}) {
    const Plan plan = plan_of("tracker | duration=0.2s | spike-rule=" + rule);
    Simulation simulation(plan.network, plan.method, Communicator::world());
    while (!simulation.finished()) simulation.step();
    EXPECT_GE(simulation.exchange().collectives(), 2000U) << rule;
    EXPECT_LE(simulation.exchange().collectives(), rule == "single" ? 2000U : 2200U) << rule;
  }
}

TEST(Exchange, OneCollectiveServesAsManyStepsAsTheShortestDelayHas) {
  const Plan plan = plan_of("pool | neurons=9000 | in-degree=50 | delay=0.8ms | duration=0.32s");
  Simulation simulation(plan.network, plan.method, Communicator::world());
  while (!simulation.finished()) simulation.step(plan.network.timing.steps);
  EXPECT_GE(simulation.exchange().collectives(), 3200U / 8);
  EXPECT_LT(simulation.exchange().collectives(), 3200U / 6);  // volleys overflow the first call
  EXPECT_TRUE(simulate(plan, Communicator::world()).spikes == simulate(plan).spikes);
}

TEST(Communicator, EveryRankThrowsWhatRankZeroFound) {
  const auto refuse = []() -> std::string { throw InputError("no"); };
  EXPECT_THROW(Communicator::world().on_root(refuse), InputError);
  EXPECT_EQ(Communicator::world().on_root([] { return "yes"; }), "yes");
}

}  // namespace
}  // namespace tightrope

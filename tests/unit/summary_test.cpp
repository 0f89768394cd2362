// The bias, the fluctuation and the warnings in a run's summary.
#include <gtest/gtest.h>

#include <cmath>

#include "support/runs.hpp"

namespace tightrope {
namespace {

TEST(Health, NoiseThatKeepsOneNeuronOfAHealthyPoolFiringIsNoSaturation) {
  const std::string pool = "pool | neurons=12800 | quadratic-cost=0 | noise=2.4/N | duration=1s";
  EXPECT_EQ(simulate(pool).warnings, "");
  // A cost or a weak leak makes the estimate lag by many spikes, with most neurons in reserve.
  EXPECT_EQ(simulate(pool + " | linear-cost=0.4/N").warnings, "");
  EXPECT_EQ(simulate(pool + " | voltage-leak=1").warnings, "");
  // Few neurons fire here, but only because the others are silenced.
  EXPECT_NE(simulate("pool | neurons=20 | input=3e5 | duration=0.1s | perturb.silence=1-19")
                .warnings.find("saturates"),
            std::string::npos);
  // One spike from each of 20 neurons in each step carries an input of 2e5.
  EXPECT_NE(simulate("pool | neurons=20 | input=3e5 | duration=0.1s").warnings.find("saturates"),
            std::string::npos);
}

TEST(Summary, BiasAndFluctuationAreTheMeanAndSpreadOfTheError) {
  const Outcome run = simulate("oscillator | in-degree=30 | measure-from=0.2s");
  std::array<Vector, 2> errors;
  for (size_t n = 2000; n < run.target.size(); ++n) {
    for (size_t j = 0; j < 2; ++j) errors.at(j).push_back(run.estimate[n][j] - run.target[n][j]);
  }
  EXPECT_NEAR(run.summary.at("bias"), std::hypot(mean(errors[0]), mean(errors[1])), 1e-12);
  EXPECT_NEAR(run.summary.at("fluctuation"), std::sqrt(variance(errors[0]) + variance(errors[1])),
              1e-12);
}

// With a threshold raised by ν·λd/2, the error is a sawtooth about ν·λd/(2Γ). It has exactly two
// teeth to a step here, so the ends of the steps would all see one value.
TEST(Summary, UnderExactTheyAreIntegratedAlongTheStep) {
  const Outcome run = simulate(
      "pool | neurons=4000 | spike-rule=exact | quadratic-cost=0 | noise=0 | linear-cost=(20/N)^2 "
      "| measure-from=0.1s | duration=0.5s");
  const double kernel = 20.0 / 4000;
  EXPECT_NEAR(run.summary.at("bias") / kernel, 5, 0.01);
  EXPECT_NEAR(run.summary.at("fluctuation") / kernel, 1 / std::sqrt(12), 0.001);
}

}  // namespace
}  // namespace tightrope

// Tests the kernels, the inputs and the weight matrices that the predictive model builds.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "support/runs.hpp"

namespace tightrope {
namespace {

std::vector<Vector> kernels_of(const std::string& description) {
  const Network network = plan_of(description).network;
  std::vector<Vector> kernels(network.populations[0].size, Vector(network.dimensions()));
  for (size_t i = 0; i < kernels.size(); ++i) network.populations[0].kernel(i, kernels[i]);
  return kernels;
}

Vector column(const std::vector<Vector>& rows, size_t j) {
  Vector values;
  for (const Vector& row : rows) values.push_back(row[j]);
  return values;
}

TEST(Kernels, AnOddNetworkHasOneMorePositiveNeuron) {
  EXPECT_EQ(column(kernels_of("tracker | neurons=5"), 0), Vector({8, 8, 8, -8, -8}));
  EXPECT_EQ(kernels_of("tracker | neurons=4 | dimensions=2"),
            std::vector<Vector>({{10, 0}, {0, 10}, {-10, 0}, {0, -10}}));
}

TEST(Kernels, RandomOnesHaveOneLengthAndNoPreferredDirection) {
  const auto kernels = kernels_of("arm | neurons=40000");
  for (const Vector& kernel : kernels) ASSERT_NEAR(std::sqrt(squared_norm(kernel)), 3e-4, 1e-18);
  for (size_t j = 0; j < 4; ++j) {
    EXPECT_NEAR(mean(column(kernels, j)), 0, 4.5 * 1.5e-4 / 200);  // 4.5 standard errors
    EXPECT_NEAR(correlation(column(kernels, j), column(kernels, (j + 1) % 4)), 0, 4.5 / 200);
  }
}

TEST(Kernels, SparseOnesFollowTheCaptionOfFigure3) {
  const auto kernels = kernels_of("inhomogeneous");
  Vector sizes;
  for (size_t i = 0; i < kernels.size(); ++i) {
    for (const double entry : kernels[i]) {
      if (entry != 0) sizes.push_back(i < 200 ? entry : -entry);
    }
  }
  EXPECT_NEAR(static_cast<double>(sizes.size()), 0.7 * 12'000, 4.5 * std::sqrt(0.21 * 12'000));
  EXPECT_NEAR(std::ranges::min(sizes), 0.0601, 0.0001);
  EXPECT_NEAR(std::ranges::max(sizes), 0.0999, 0.0001);
}

TEST(Kernels, TrialsShareThemAndSeedsDoNot) {
  EXPECT_EQ(kernels_of("arm"), kernels_of("arm | trial=1"));
  EXPECT_NE(kernels_of("arm"), kernels_of("arm | seed=2"));
}

TEST(Kernels, ZeroOnesWithoutCostsNeverFire) {
  for (const std::string rule : {"all", "single", "exact", "poisson"}) {
    const Outcome run = simulate(
        "tracker | neurons=2 | kernels=0;0 | linear-cost=0 | quadratic-cost=0 | spike-rule=" +
        rule);
    EXPECT_TRUE(run.spikes.empty()) << rule;
    EXPECT_NEAR(run.summary.at("relative_error"), 1, 1e-3) << rule;
  }
}

// The target of this network is the integral of its input.
Outcome integrate_input(const std::string& flags) {
  return simulate("integrator | neurons=2 | " + flags);
}

TEST(Input, APulseKeepsItsAreaWhereverItsEdgesFall) {
  const Outcome whole = integrate_input("duration=0.3s");
  EXPECT_EQ(whole.input[1999][0], 50);
  EXPECT_EQ(whole.input[2000][0], 0);
  EXPECT_NEAR(integrate_input("input.times=0.03ms 10.17ms").target.back()[0], 50 * 10.14e-3, 1e-12);
}

TEST(Input, SinesAddUp) {
  const Outcome run =
      integrate_input("input=sines | input.frequency=2 5 | input.phase=0 90 | input.amplitude=3;4");
  const double turn = 2 * std::numbers::pi * 0.0123;
  EXPECT_NEAR(run.input[123][0], 3 * std::sin(2 * turn) + 4 * std::cos(5 * turn), 1e-12);
}

TEST(Input, OrnsteinUhlenbeckHasItsVarianceAndCorrelationTime) {
  const Outcome run = integrate_input(
      "input=ornstein-uhlenbeck | input.amplitude=2 | input.tau=5ms | dimensions=2 | duration=50s");
  const Vector c = column(run.input, 0);
  // 10⁴ correlation times give standard errors near √(2/10⁴), and the Euler step adds 1%.
  EXPECT_NEAR(variance(c), 4, 4 * 0.07);
  EXPECT_NEAR(correlation({c.begin(), c.end() - 50}, {c.begin() + 50, c.end()}), std::exp(-1),
              0.05);
  EXPECT_NEAR(correlation(c, column(run.input, 1)), 0, 0.05);
}

TEST(Input, SensoryNoiseIsAnIntensityAndStops) {
  const Vector c =
      column(integrate_input("input=0 | input.noise=0.03 | input.noise-until=1s").input, 0);
  EXPECT_NEAR(variance({c.begin(), c.begin() + 10'000}), 0.03 * 0.03 / 1e-4,
              9 * 4.5 * std::sqrt(2e-4));
  EXPECT_EQ(variance({c.begin() + 10'000, c.end()}), 0);
}

TEST(Connectivity, ThePetscMatricesHoldEquations10And11) {
  const std::string description = "oscillator | neurons=37 | reference-size=none";
  const Network network = plan_of(description).network;
  const auto gamma = kernels_of(description);
  const Neurons neurons(network, 0, {10, 30});
  const SparseBlock slow = assemble(network, network.projections[0], neurons);
  const SparseBlock fast = assemble(network, network.projections[1], neurons);
  for (PetscInt k = 0; k < 37; ++k) {
    const Vector predicted{5.2 * gamma[k][0] - 22.4 * gamma[k][1],
                           40 * gamma[k][0] + 10 * gamma[k][1]};
    for (PetscInt i = 10; i < 30; ++i) {
      double weight = 0;
      ASSERT_EQ(MatGetValue(slow.matrix(), k, i - 10, &weight), 0);
      EXPECT_NEAR(weight, dot(gamma[i], predicted), 1e-15);
      ASSERT_EQ(MatGetValue(fast.matrix(), k, i - 10, &weight), 0);
      EXPECT_NEAR(weight, -dot(gamma[i], gamma[k]) - (i == k ? 1e-4 : 0), 1e-15);
    }
  }
}

}  // namespace
}  // namespace tightrope

// Tests the tree of cones against plain loops over all cones and all neurons.
#include "engine/exact/cone_tree.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "support/runs.hpp"

namespace tightrope {
namespace {

/// A tree over random kernels of unequal length, with a random nearest distance in each cone. A
/// tenth of the kernels are zero, and another tenth are equal.
class RandomTree {
 public:
  RandomTree(size_t dimensions, size_t most_cones)
      : kernels_(3000, dimensions), tree_(draw_population(), dimensions, most_cones) {
    for (size_t i = 0; i < kernels_.rows(); ++i) tree_.admit(kernels_.row(i));
    tree_.close(Communicator::self());
    for (size_t cone = 0; cone < tree_.cones(); ++cone) nearest_.push_back(1 + normal() / 8);
    tree_.set_all_nearest([&](size_t cone) { return nearest_[cone]; });
  }

  void move_one_cone() {
    const size_t cone = engine_() % tree_.cones();
    tree_.set_nearest(cone, nearest_[cone] = cone % 2 == 0 ? normal() : normal() * kInfinity);
  }

  Probe draw_probe() {
    Probe probe{Vector(kernels_.columns()), 1 + normal() / 8};
    if (engine_() % 2 == 0) probe.excess = std::abs(normal()) / 8;
    for (double& entry : probe.direction) entry = normal();
    scale(probe.direction, 1 / std::sqrt(squared_norm(probe.direction)));
    return probe;
  }

  void expect_reach_bounds_every_member(const Probe& probe) {
    for (size_t i = 0; i < kernels_.rows(); ++i) {
      const auto [cone, length] = tree_.place_of(kernels_.row(i));
      const double along = probe.length * dot(kernels_.row(i), probe.direction) / length;
      ASSERT_LE(along, tree_.reach(cone, probe, kernels_.columns()) + 1e-14);
      ASSERT_LE(tree_.lead(cone), 1 / length);
    }
  }

  /// Returns how many cones were reached. Some visits claim to have moved the probe.
  size_t expect_search_visits_each_reached_cone_once(const Probe& probe) {
    std::vector<size_t> reached;
    for (size_t cone = 0; cone < tree_.cones(); ++cone) {
      const double reach = tree_.reach(cone, probe, kernels_.columns());
      if (reach - probe.excess * tree_.lead(cone) >= nearest_[cone]) reached.push_back(cone);
    }
    for_each_vector_target([&](const char* target) {
      std::vector<size_t> visited;
      tree_.search(probe, [&](size_t cone) {
        visited.push_back(cone);
        return cone % 3 == 0;
      });
      std::ranges::sort(visited);
      EXPECT_EQ(visited, reached) << target;
    });
    return reached.size();
  }

 private:
  double normal() { return std::normal_distribution<double>()(engine_); }

  Population draw_population() {
    for (size_t i = 0; i < kernels_.rows(); ++i) {
      for (double& entry : kernels_.row(i)) entry = i % 10 == 0 ? 0 : normal();
      if (i % 10 == 9) std::ranges::copy(kernels_.row(1), kernels_.row(i).begin());
    }
    Population population;
    population.size = kernels_.rows();
    population.kernel = [this](size_t i, std::span<double> kernel) {
      std::ranges::copy(kernels_.row(i), kernel.begin());
    };
    return population;
  }

  std::mt19937_64 engine_{7};
  Matrix kernels_;
  ConeTree tree_;
  Vector nearest_;
};

// The numbers of cones give one to four levels, with nodes that are full and nodes that are not.
TEST(ConeTree, FindsExactlyTheConesThatAProbeReaches) {
  for (const size_t dimensions : {1, 2, 3, 4, 9}) {
    for (const size_t cones : {4, 8, 9, 64, 65, 600}) {
      SCOPED_TRACE(fmt::format("J = {}, {} cones", dimensions, cones));
      RandomTree tree(dimensions, cones);
      size_t reached = 0;
      for (int trial = 0; trial < 12; ++trial) {
        const Probe probe = tree.draw_probe();
        tree.expect_reach_bounds_every_member(probe);
        reached += tree.expect_search_visits_each_reached_cone_once(probe);
        tree.move_one_cone();
      }
      EXPECT_GT(reached, 0U);
    }
  }
}

/// The number of cones in the tree of `tracker`, with that of the zeros, and of its sole
/// directions.
std::pair<size_t, size_t> cones_and_directions(const std::string& description) {
  const Network network = plan_of("tracker | neurons=8000 | " + description).network;
  ConeTree tree(network.populations[0], network.dimensions(), cones_for(network));
  Vector kernel(network.dimensions());
  for (size_t neuron = 0; neuron < network.neurons(); ++neuron) {
    network.populations[0].kernel(neuron, kernel);
    tree.admit(kernel);
  }
  tree.close(Communicator::self());
  return {tree.cones(), tree.sole_directions().rows()};
}

TEST(ConeTree, SplitsByLengthOnlyWhereLengthsDiffer) {
  using Pair = std::pair<size_t, size_t>;
  EXPECT_EQ(cones_and_directions("kernels=plus-minus"), Pair(3, 2));
  EXPECT_EQ(cones_and_directions("kernels=plus-minus | dimensions=2"), Pair(5, 4));
  EXPECT_EQ(cones_and_directions("kernels=sparse | kernels.spread=1e-4"), Pair(3, 3));
  EXPECT_EQ(cones_and_directions("kernels=sparse | kernels.spread=0 | kernels.density=0.999"),
            Pair(3, 3));
  const auto [cones, directions] = cones_and_directions("kernels=sparse");
  EXPECT_GT(cones, kWays);
  EXPECT_EQ(directions, 0U);
}

}  // namespace
}  // namespace tightrope

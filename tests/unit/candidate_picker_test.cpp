// Tests the cutoffs and the picks of a rank against plain loops over its neurons.
#include "engine/exact/candidate_picker.hpp"

#include <gtest/gtest.h>

#include <random>

#include "support/runs.hpp"

namespace tightrope {
namespace {

/// The neurons of `tracker` on one rank, with a limit for each cone near its distances at rest.
class Picking {
 public:
  explicit Picking(const std::string& description)
      : network_(plan_of("tracker | neurons=9600 | " + description).network),
        neurons_(network_, 0, {0, network_.neurons()}),
        tree_(neurons_.description(), network_.dimensions(), cones_for(network_)),
        picker_(neurons_, tree_),
        limits_(tree_.cones()) {
    tree_.close(Communicator::self());
    for (size_t slot = 0; slot < network_.neurons(); ++slot) {
      const auto [cone, length] = place_of(slot);
      limits_[cone] = 0.99 * neurons_.threshold(slot) / length;
    }
    picker_.start_step(limits_);
  }

  /// The own part above which a neuron is a candidate.
  double cutoff(size_t slot) {
    const auto [cone, length] = place_of(slot);
    return neurons_.threshold(slot) - limits_[cone] * length;
  }

  void expect_each_block_has_the_least_cutoff_of_its_neurons() {
    for (size_t block = 0; block < network_.neurons() / kBlock; ++block) {
      double least = kInfinity;
      for (size_t slot = block * kBlock; slot < (block + 1) * kBlock; ++slot)
        least = std::min(least, cutoff(slot));
      EXPECT_LE(picker_.cutoff_of(block), least);
      EXPECT_GT(picker_.cutoff_of(block), least * (1 - 1e-6));
    }
  }

  /// Puts each voltage just above or below its cutoff.
  void expect_it_picks_the_neurons_above_their_cutoffs() {
    std::mt19937_64 random(3);
    std::vector<size_t> expected;
    for (size_t slot = 0; slot < network_.neurons(); ++slot) {
      const bool is_above = random() % 4 == 0;
      neurons_.voltages().own[slot] =
          cutoff(slot) + (is_above ? 1e-9 : -1e-9) * neurons_.threshold(slot);
      if (is_above) expected.push_back(slot);
    }
    const Vector rise(kBlock);
    for_each_vector_target([&](const char* target) {
      picker_.start_step(limits_);
      for (size_t first = 0; first < network_.neurons(); first += kBlock)
        picker_.pick_near(UpdatedBlock::all_flagged({first, first + kBlock}), rise);
      picker_.finish_blocks();
      std::vector<size_t> picked;
      picker_.layout().for_each(picker_.message(),
                                [&](const Candidate& candidate, VectorView /*kernel*/) {
                                  picked.push_back(candidate.neuron);
                                });
      EXPECT_TRUE(picked == expected) << target;
    });
  }

 private:
  ConeTree::Place place_of(size_t slot) {
    Vector kernel;
    neurons_.append_kernel(slot, kernel);
    return tree_.place_of(kernel);
  }

  Network network_;
  Neurons neurons_;
  ConeTree tree_;
  CandidatePicker picker_;
  Vector limits_;
};

// In the last network the kernels of zeros are too rare for the tree's sample.
TEST(CandidatePicker, GivesABlockOfFewConesATightCutoff) {
  for (const char* network : {"kernels=plus-minus", "kernels=random", "dimensions=3",
                              "kernels=sparse | kernels.spread=0 | dimensions=2",
                              "kernels=sparse | kernels.spread=0 | kernels.density=0.999"}) {
    SCOPED_TRACE(network);
    Picking(network).expect_each_block_has_the_least_cutoff_of_its_neurons();
  }
}

TEST(CandidatePicker, PicksTheNeuronsWithinTheLimitsOfTheirCones) {
  for (const char* network : {"kernels=plus-minus", "kernels=random | dimensions=3",
                              "kernels=sparse", "kernels=sparse | dimensions=2"}) {
    SCOPED_TRACE(network);
    Picking(network).expect_it_picks_the_neurons_above_their_cutoffs();
  }
}

}  // namespace
}  // namespace tightrope

// Picks the candidates among a rank's own neurons, and writes them into a message for all ranks.
// cone_search.hpp explains "distance" and "limit".
#pragma once

#include "engine/exact/candidate_store.hpp"
#include "engine/exact/cone_tree.hpp"
#include "neurons/blocks.hpp"
#include "neurons/neurons.hpp"

namespace tightrope {

/// Knows the cone of each of this rank's neurons. Each `pick` function adds records to `message`.
/// A `rise` points to what the step added to the own parts, by slot unless it says otherwise.
class CandidatePicker {
 public:
  /// Stands for the neuron in a record that only carries a rank's Limit for a cone. That record
  /// holds Limit::first in `own`, and Limit::last in `rise`.
  static constexpr size_t kLimitRecord = SIZE_MAX;

  /// Estimates the bytes that it keeps for each neuron.
  static size_t bytes_per_neuron(const Network& network) {
    const size_t doubles =
        copy_size(network.dimensions()) + (length_spread(network) > kLikeLengths ? 1 : 0);
    return sizeof(uint16_t) + sizeof(uint32_t) + doubles * sizeof(double);
  }

  /// Admits the neurons to the tree, which must have at most 2¹⁶ cones.
  CandidatePicker(const Neurons& neurons, ConeTree& tree);

  /// Empties the message, and sets the limit of each cone for `pick_near`.
  void start_step(VectorView limits);

  /// A neuron of this block whose own part stays at or below the result is no candidate, given the
  /// limits of `start_step`. It is −∞ for a block of many cones.
  double cutoff_of(size_t block) const;

  /// Picks those neurons of a block's flagged groups that come nearer than the limit of their cone
  /// in this step. `rise` starts at the block's first slot, and may run on into later blocks. The
  /// work may wait until a later call, or `finish_blocks`, so that the memory can be fetched
  /// meanwhile.
  void pick_near(const UpdatedBlock& block, VectorView rise);
  void finish_blocks();

  /// Picks the `count` nearest neurons of a cone at the phase `from`, and those at the end of the
  /// step, but none beyond `farthest`. Before them comes a record with the limit for the rest.
  void pick_nearest(size_t cone, size_t count, double farthest, double from, const double* rise);

  /// Picks one neuron, which rose by `rise`.
  void pick(size_t slot, double rise);

  size_t members(size_t cone) const { return starts_[cone + 1] - starts_[cone]; }

  const CandidateLayout& layout() const { return layout_; }
  Vector& message() { return message_; }

 private:
  static constexpr double kLikeLengths = 1e-6;  // lengths that differ by this share count as equal

  /// What some neurons of one cone have in common.
  struct Extent {
    double nearest_at_rest = kInfinity;  // the least distance with an own part of 0
    double shortest = kInfinity;         // of the kernels
    double longest = 0;

    void include(double threshold, double length);

    /// A neuron whose own part is at or below this is no nearer than `limit`.
    double cutoff(double limit) const;

    /// A limit whose cutoff rules out the neurons at this distance, if they are all alike.
    double just_inside(double distance) const;
  };

  /// The neurons of a block that belong to one cone.
  struct Part {
    size_t cone;
    Extent extent;
  };

  /// A neuron that has passed a cutoff. `twin` is a slot with the same threshold and kernel.
  struct Waiting {
    size_t slot;
    size_t twin;
    double rise;
  };

  static size_t copy_size(size_t dimensions) {
    return dimensions > 1 && dimensions < 8 ? 1 + dimensions : 0;
  }

  size_t twin_of(size_t slot) const {
    return neurons_.any_muted() ? slot : std::min(slot, twins_[slot / kBlock]);
  }

  void admit(ConeTree& tree, Range slots);
  void keep_lengths_if_needed(Range slots);
  size_t find_in_crowded(const UpdatedBlock& block, const Columns& columns, VectorView next_rise);
  template <class Number>
  void look_up_by_cone(Range block, VectorView next_rise, const Number* by_cone,
                       Number* by_slot) const;

  /// Makes a neuron's record. `size` is J, as a constant or as a number.
  Candidate write(double* record, const Waiting& neuron, size_t cone, auto size) const;
  void prefetch(size_t slot) const;

  const Neurons& neurons_;
  const ConeTree& tree_;
  CandidateLayout layout_;
  Vector message_;
  LargeVector<uint16_t> cones_;    // by slot
  LargeVector<uint32_t> members_;  // the slots, sorted by cone
  std::vector<size_t> starts_;     // where each cone begins in `members_`
  std::vector<Extent> extents_;    // by cone

  // By block, its parts. A block that holds neurons of many cones has none.
  std::vector<std::vector<Part>> parts_;

  // Candidates are scattered, so reading their thresholds and kernels misses the cache once for
  // each number. In a few dimensions `copies_` has them side by side, by slot. And `twins_` has,
  // for each block, the first slot of the run of identical neurons that reaches the block's end.
  LargeVector<double> copies_;
  std::vector<size_t> twins_;

  VectorView limits_;           // by cone
  std::vector<float> cutoffs_;  // by cone; single precision keeps them in the cache
  LargeVector<float> block_cutoffs_;

  // Where the kernels of a cone differ in length, a cutoff for all of them lets too many pass. If
  // such cones hold more than a few of the rank's neurons, each neuron gets its own from these.
  LargeVector<double> lengths_;  // by slot
  LargeVector<double> block_limits_;

  std::vector<uint32_t> found_;
  std::vector<Waiting> waiting_;
};

}  // namespace tightrope

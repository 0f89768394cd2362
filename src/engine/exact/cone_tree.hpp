// Divides a population into cones by the directions and lengths of its kernels, and finds the cones
// in which a neuron may be over threshold. cone_search.hpp explains "distance", "reach" and "lead".
#pragma once

#include <bit>
#include <cmath>

#include "core/large_vector.hpp"
#include "engine/exact/crossing_loops.hpp"
#include "parallel/communicator.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// Up to this many cones count as few: a node of the tree, and the cone of the zeros.
constexpr size_t kFewCones = kWays + 1;

/// The share by which the shortest kernel of a sample is shorter than the longest. Kernels of zeros
/// do not count.
double length_spread(const Network& network);

/// The most cones into which the search divides a network, beside the cone of the zeros.
size_t cones_for(const Network& network);

/// A tree over kernels, whose leaves are the cones. It is the same on every rank. A node holds
/// kWays boxes (see `find_reached`). On level 0, box k belongs to cone k. On each higher level, it
/// encloses node k of the level below.
class ConeTree {
 public:
  /// Splits a sample of the kernels into at most `most_cones` even parts. One more cone, the last,
  /// holds any kernels of zeros. It may be empty, and so may the first if the sample has only
  /// zeros. The tree can be searched once every neuron has been admitted by its rank, and `close`
  /// is done.
  ConeTree(const Population& population, size_t dimensions, size_t most_cones);

  /// ‖Γ‖, given its square. A kernel of zeros, or one whose square underflows, gets a tiny length,
  /// and so the direction 0. Its neuron is then beyond any reach until it is about to fire.
  double length_of(double square) const {
    return std::isnormal(square) ? std::sqrt(square) : 1e-6 * usual_length_;
  }

  /// Where a kernel belongs.
  struct Place {
    size_t cone;
    double length;  // ‖Γ‖
  };
  Place place_of(VectorView kernel);

  /// Like `place_of`, and also makes the neuron a member of its cone.
  Place admit(VectorView kernel);

  /// Collective. Joins what the ranks have admitted.
  void close(const Communicator& communicator);

  size_t cones() const { return members_.size(); }
  double members(size_t cone) const { return members_[cone]; }  // on all ranks together

  /// The lead in a cone, for each unit of voltage by which the winner is over threshold.
  double lead(size_t cone) const { return bounds_[box_at(0, cone) + lead_offset()]; }

  /// If the cones are few, and the kernels of each share one direction, a row with that direction
  /// for each cone. Otherwise it has no rows. The cone of the zeros has no row if it is empty.
  const Matrix& sole_directions() const { return sole_directions_; }

  /// Sets the lower bound on the distances in one cone.
  void set_nearest(size_t cone, double distance);

  /// Sets that bound in every cone, to `nearest(cone)`. An empty cone stays infinitely distant.
  template <class Nearest>
  void set_all_nearest(const Nearest& nearest) {
    for (size_t cone = 0; cone < cones(); ++cone) {
      if (members_[cone] > 0) bounds_[box_at(0, cone)] = nearest(cone);
    }
    for (size_t level = 1; level < levels(); ++level) {
      for (size_t node = 0; node < nodes_on(level - 1); ++node) pass_nearest_up(level - 1, node);
    }
  }

  /// The reach of the probe into a cone, as `find_reached` defines it, but with no lead taken off.
  /// `size` is J, as `unrolled` gives it.
  double reach(size_t cone, const Probe& probe, auto size) const {
    const double* low = &bounds_[box_at(0, cone) + kWays];
    const double* high = low + size * kWays;
    const double* e = probe.direction.data();
    double square = 0;
    for (size_t j = 0; j < size; ++j) {
      const double outside = e[j] - std::min(std::max(e[j], low[j * kWays]), high[j * kWays]);
      square += outside * outside;
    }
    return probe.length * (1 - square / 2) + probe.rounding;
  }

  /// Calls `visit(cone)` for each cone whose nearest distance the probe reaches, a promising one
  /// first. `visit` returns whether it has moved the probe. Returns the number of nodes tested.
  template <class Visit>
  size_t search(const Probe& probe, const Visit& visit) const {
    size_t tested = 0;
    search_below(levels() - 1, 0, probe, visit, tested);
    return tested;
  }

 private:
  /// A step of the binary decision that assigns a kernel to its cone. The decision rests on J + 1
  /// traits: the entries of the direction, and a measure of the length.
  struct Split {
    uint32_t first_child = 0;  // 0 in a leaf; the second child follows the first
    uint32_t cone = 0;         // of a leaf
    uint32_t trait = 0;        // kernels with this trait below `value` go to the first child
    double value = 0;
  };

  void divide(size_t split, std::span<VectorView> sample, size_t most_cones);
  double find_traits(VectorView kernel, std::span<double> traits) const;
  void pass_nearest_up(size_t level, size_t node);
  void find_sole_directions();

  size_t levels() const { return first_nodes_.size() - 1; }
  size_t nodes_on(size_t level) const { return first_nodes_[level + 1] - first_nodes_[level]; }

  /// Where a box's nearest distance is in `bounds_`. Its other numbers follow, kWays apart.
  size_t box_at(size_t level, size_t box) const {
    return (first_nodes_[level] + box / kWays) * (2 + 2 * dimensions_) * kWays + box % kWays;
  }

  /// How far a box's lead lies after its nearest distance.
  size_t lead_offset() const { return (1 + 2 * dimensions_) * kWays; }

  // Returns whether the probe has moved. Once it has, the boxes that are left are tested again.
  template <class Visit>
  bool search_below(size_t level, size_t node, const Probe& probe, const Visit& visit,
                    size_t& tested) const {
    const double* const boxes = &bounds_[box_at(level, node * kWays)];
    bool has_moved = false;
    ++tested;
    for (Reached left = find_reached(boxes, probe, UINT32_MAX); left.boxes != 0;) {
      const size_t box = node * kWays + left.best;
      left.boxes &= ~(1U << left.best);
      const bool moved =
          level == 0 ? visit(box) : search_below(level - 1, box, probe, visit, tested);
      has_moved = has_moved || moved;
      if (moved && left.boxes != 0) {
        left = find_reached(boxes, probe, left.boxes);
        ++tested;
      } else {
        left.best = std::countr_zero(left.boxes);
      }
    }
    return has_moved;
  }

  size_t dimensions_;
  double usual_length_;  // of a kernel
  std::vector<Split> splits_;
  std::vector<size_t> first_nodes_;  // the first node of each level, and then the number of nodes
  LargeVector<double> bounds_;       // the nodes
  Vector members_;                   // by cone
  Matrix sole_directions_;
  Vector traits_;  // of the kernel that was placed last
};

}  // namespace tightrope

// Bounds on the kernels and thresholds of a block of neurons, which show that most neurons cannot
// be at threshold. A voltage is Vᵢ = own + Γᵢᵀ·shared (see Quantity in neurons.hpp).
#pragma once

#include <algorithm>

#include "tightrope/core/matrix.hpp"
#include "tightrope/network/input.hpp"

namespace tightrope {

/// A convex set of J-vectors: the intersection of a box, from `low` to `high` in each dimension,
/// and a ball centred on 0. In one dimension the ball is ignored.
struct Region {
  Vector low;
  Vector high;
  double squared_radius = 0;

  /// Makes an empty region.
  explicit Region(size_t dimensions) : low(dimensions, kInfinity), high(dimensions, -kInfinity) {}
  void clear();

  /// Grows the region until it contains the point.
  void include(VectorView point) {
    for (size_t j = 0; j < point.size(); ++j) {
      low[j] = std::min(low[j], point[j]);
      high[j] = std::max(high[j], point[j]);
    }
    if (point.size() > 1) squared_radius = std::max(squared_radius, squared_norm(point));
  }

  bool contains(VectorView point) const {
    for (size_t j = 0; j < point.size(); ++j) {
      if (point[j] < low[j] || point[j] > high[j]) return false;
    }
    return point.size() == 1 || squared_norm(point) <= squared_radius;
  }

  void include(const Region& other);     // grows until it contains `other`
  void confine_to(const Region& other);  // shrinks to the intersection with `other`
};

/// The lowest threshold of a block of neurons, and a region that contains all their kernels. These
/// give a cutoff: a neuron whose own part is at or below the cutoff cannot be over threshold, so a
/// step need not read its kernel and threshold. The cutoff allows for rounding.
class Bounds {
 public:
  explicit Bounds(size_t dimensions) : kernels_(dimensions) {}

  /// Adds a neuron to the block. One with an infinite threshold, such as padding, is ignored.
  void include(VectorView kernel, double threshold);

  /// The cutoff at this shared part. An empty `shared` stands for 0.
  double cutoff(VectorView shared) const {
    return shared.empty() ? least_threshold_ : cutoff_along(shared);
  }
  /// A cutoff that holds wherever in the region the shared part is.
  double cutoff(const Region& shared) const;

 private:
  double cutoff_along(VectorView shared) const;

  double least_threshold_ = kInfinity;
  Region kernels_;
};

}  // namespace tightrope

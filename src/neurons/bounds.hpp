#pragma once

#include <algorithm>

#include "tightrope/core/matrix.hpp"
#include "tightrope/network/input.hpp"

namespace tightrope {

/// The vectors that lie in a box and in a ball about 0. One dimension does without the ball.
struct Region {
  Vector low;
  Vector high;
  double squared_radius = 0;

  /// Holds none yet.
  explicit Region(size_t dimensions) : low(dimensions, kInfinity), high(dimensions, -kInfinity) {}
  void clear();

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

  void include(const Region& other);
  void confine_to(const Region& other);
};

/// What holds for all neurons of a block. A neuron whose own part is at or below the cutoff cannot
/// reach threshold, so a step need not read the kernels and thresholds of most.
class Bounds {
 public:
  explicit Bounds(size_t dimensions) : kernels_(dimensions) {}

  void include(VectorView kernel, double threshold);

  double cutoff(VectorView shared) const {
    return shared.empty() ? least_threshold_ : cutoff_along(shared);
  }
  double cutoff(const Region& shared) const;  // with the shared part anywhere in it

 private:
  double cutoff_along(VectorView shared) const;

  double least_threshold_ = kInfinity;
  Region kernels_;
};

}  // namespace tightrope

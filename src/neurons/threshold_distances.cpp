// Computes the limits of ThresholdDistances, and how far the shared part may drift from them.
#include "neurons/threshold_distances.hpp"

#include <algorithm>
#include <cmath>

namespace tightrope {

void ThresholdDistances::include(VectorView kernel, double threshold) {
  if (threshold == kInfinity) return;
  longest_kernel_ = std::max(longest_kernel_, std::sqrt(squared_norm(kernel)));
  largest_threshold_ = std::max(largest_threshold_, std::abs(threshold));
}

void ThresholdDistances::renew(const Columns& neurons, VectorView shared, VectorView rise) {
  constexpr double steps = 24;   // how long the limits last if the drift keeps its speed
  constexpr double room = 1e-9;  // a relative margin for rounding errors
  std::ranges::copy(shared, anchor_.begin());
  find_limits(neurons, shared, {0, limits_.size()}, limits_.data());
  const double reach = steps * std::sqrt(squared_norm(rise));
  const double length = std::sqrt(squared_norm(shared)) + reach;
  squared_reach_ = reach * reach;
  rounding_ = room * (largest_threshold_ + longest_kernel_ * length);
}

}  // namespace tightrope

#include "tightrope/neurons/limits.hpp"

#include <algorithm>
#include <cmath>

namespace tightrope {

Limits::Limits(const Columns& neurons, Range slots, size_t dimensions)
    : limits_(slots.end), anchor_(dimensions) {
  for (size_t slot = 0; slot < slots.end; ++slot) {
    if (neurons.threshold[slot] == kInfinity) continue;
    double square = 0;
    for (size_t j = 0; j < dimensions; ++j)
      square += std::pow(neurons.kernels[slot + j * neurons.stride], 2);
    longest_kernel_ = std::max(longest_kernel_, std::sqrt(square));
    largest_threshold_ = std::max(largest_threshold_, std::abs(neurons.threshold[slot]));
  }
}

void Limits::renew(const Columns& neurons, VectorView shared, VectorView rise) {
  constexpr double steps = 24;   // that the limits should last
  constexpr double room = 1e-9;  // for rounding
  std::ranges::copy(shared, anchor_.begin());
  find_limits(neurons, shared, {0, limits_.size()}, limits_.data());
  const double reach = steps * std::sqrt(squared_norm(rise));
  const double length = std::sqrt(squared_norm(shared)) + reach;
  squared_reach_ = reach * reach;
  slack_ = longest_kernel_ * reach + room * (largest_threshold_ + longest_kernel_ * length);
}

}  // namespace tightrope

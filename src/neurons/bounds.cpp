// Implements the cutoffs of Bounds: the lowest threshold minus the largest Γᵢᵀ·shared.
#include <algorithm>
#include <cmath>

#include "neurons/bounds.hpp"

namespace tightrope {
namespace {

constexpr double kRoom = 1e-9;  // a relative margin for rounding errors

double raised(double value) { return value + kRoom * std::abs(value); }

}  // namespace

void Bounds::include(VectorView kernel, double threshold) {
  if (threshold == kInfinity) return;
  for (size_t j = 0; j < kernel.size(); ++j) {
    low_[j] = std::min(low_[j], kernel[j]);
    high_[j] = std::max(high_[j], kernel[j]);
  }
  least_threshold_ = std::min(least_threshold_, -raised(-threshold));
}

double Bounds::cutoff_along(VectorView shared) const {
  if (least_threshold_ == kInfinity) return kInfinity;
  return least_threshold_ - unrolled(shared.size(), [&](auto size) {
           double most = 0;
           for (size_t j = 0; j < size; ++j)
             most += raised(std::max(low_[j] * shared[j], high_[j] * shared[j]));
           return most;
         });
}

}  // namespace tightrope

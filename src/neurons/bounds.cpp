// Implements Region, and the cutoffs of Bounds: the lowest threshold minus the largest Γᵢᵀ·shared.
#include <algorithm>
#include <cmath>

#include "neurons/bounds.hpp"

namespace tightrope {
namespace {

constexpr double kRoom = 1e-9;  // a relative margin for rounding errors

double raised(double value) { return value + kRoom * std::abs(value); }

}  // namespace

void Region::clear() {
  for (size_t j = 0; j < low.size(); ++j) {
    low[j] = kInfinity;
    high[j] = -kInfinity;
  }
  squared_radius = 0;
}

void Region::include(const Region& other) {
  for (size_t j = 0; j < low.size(); ++j) {
    low[j] = std::min(low[j], other.low[j]);
    high[j] = std::max(high[j], other.high[j]);
  }
  squared_radius = std::max(squared_radius, other.squared_radius);
}

void Region::confine_to(const Region& other) {
  for (size_t j = 0; j < low.size(); ++j) {
    low[j] = std::max(low[j], other.low[j]);
    high[j] = std::min(high[j], other.high[j]);
  }
  squared_radius = std::min(squared_radius, other.squared_radius);
}

void Bounds::include(VectorView kernel, double threshold) {
  if (threshold == kInfinity) return;
  kernels_.include(kernel);
  least_threshold_ = std::min(least_threshold_, -raised(-threshold));
}

double Bounds::cutoff_along(VectorView shared) const {
  if (least_threshold_ == kInfinity) return kInfinity;
  return least_threshold_ - unrolled(shared.size(), [&](auto size) {
           double most = 0;
           for (size_t j = 0; j < size; ++j)
             most += raised(std::max(kernels_.low[j] * shared[j], kernels_.high[j] * shared[j]));
           return most;
         });
}

double Bounds::cutoff(const Region& shared) const {
  if (least_threshold_ == kInfinity) return kInfinity;
  double most = 0;
  for (size_t j = 0; j < kernels_.low.size(); ++j) {
    const auto [low, high] = std::pair(kernels_.low[j], kernels_.high[j]);
    most += raised(std::max(
        {low * shared.low[j], low * shared.high[j], high * shared.low[j], high * shared.high[j]}));
  }
  // The two balls give a second bound, by the Cauchy-Schwarz inequality.
  if (kernels_.low.size() > 1)
    most = std::min(most,
                    raised(std::sqrt(kernels_.squared_radius) * std::sqrt(shared.squared_radius)));
  return least_threshold_ - most;
}

}  // namespace tightrope

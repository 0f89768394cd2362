#include <algorithm>
#include <cmath>

#include "tightrope/neurons/bounds.hpp"

namespace tightrope {
namespace {

constexpr double kRoom = 1e-9;  // for rounding

double raised(double value) { return value + kRoom * std::abs(value); }

}  // namespace

Region Region::at(VectorView point) {
  return {
      {point.begin(), point.end()}, {point.begin(), point.end()}, std::sqrt(squared_norm(point))};
}

void Region::include(VectorView point) {
  for (size_t j = 0; j < point.size(); ++j) {
    low[j] = std::min(low[j], point[j]);
    high[j] = std::max(high[j], point[j]);
  }
  const double square = squared_norm(point);
  if (square > radius * radius) radius = std::sqrt(square);
}

bool Region::contains(VectorView point) const {
  for (size_t j = 0; j < point.size(); ++j) {
    if (point[j] < low[j] || point[j] > high[j]) return false;
  }
  return squared_norm(point) <= radius * radius;
}

void Region::enclose(const Region& a, const Region& b, double margin) {
  for (size_t j = 0; j < a.low.size(); ++j) {
    low[j] = std::min(a.low[j], b.low[j]) - margin;
    high[j] = std::max(a.high[j], b.high[j]) + margin;
  }
  radius = std::max(a.radius, b.radius) + margin;
}

void Bounds::include(VectorView kernel, double threshold) {
  if (threshold == kInfinity) return;
  if (least_threshold_ == kInfinity) kernels_ = Region::at(kernel);
  kernels_.include(kernel);
  least_threshold_ = std::min(least_threshold_, -raised(-threshold));
}

double Bounds::cutoff(VectorView shared) const {
  return least_threshold_ - unrolled(kernels_.low.size(), [&](auto size) {
           double most = 0;
           for (size_t j = 0; j < size; ++j)
             most += raised(std::max(kernels_.low[j] * shared[j], kernels_.high[j] * shared[j]));
           return most;
         });
}

double Bounds::cutoff(const Region& shared) const {
  double most = 0;
  for (size_t j = 0; j < kernels_.low.size(); ++j) {
    const auto [low, high] = std::pair(kernels_.low[j], kernels_.high[j]);
    most += raised(std::max(
        {low * shared.low[j], low * shared.high[j], high * shared.low[j], high * shared.high[j]}));
  }
  return least_threshold_ - std::min(most, raised(kernels_.radius * shared.radius));
}

}  // namespace tightrope

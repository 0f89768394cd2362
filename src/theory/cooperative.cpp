// Computes the fields of rings and tori, and the critical balance of delayed inhibition.
#include <boost/math/special_functions/lambert_w.hpp>
#include <numbers>

#include "theory/cooperative.hpp"

namespace tightrope {
namespace {

double wave(size_t mode, size_t place, size_t size) {
  return std::cos(2 * std::numbers::pi * static_cast<double>(mode * place % size) /
                  static_cast<double>(size));
}

}  // namespace

double ring_field(double gamma, size_t distance, size_t size) {
  const auto power = [&](size_t exponent) {
    return std::pow(gamma, static_cast<double>(exponent));
  };
  return (power(distance) + power(size - distance)) / (1 - power(size));
}

// Each Fourier mode along one axis leaves a ring along the other axis, with a changed leak. The
// field is the sum of those rings' fields.
Matrix torus_field(double weight, size_t side, size_t reach) {
  Matrix field(reach + 1, reach + 1);
  Vector profile(reach + 1);
  for (size_t mode = 0; mode < side; ++mode) {
    const double leak = mode_rate(weight, mode, side);
    const double gamma = decay_of_weight(weight / leak);
    for (size_t along = 0; along <= reach; ++along)
      profile[along] = ring_field(gamma, along, side) / (leak - 2 * gamma * weight);
    for (size_t across = 0; across <= reach; ++across)
      add(field.row(across), profile, wave(mode, across, side) / static_cast<double>(side));
  }
  return field;
}

double mode_rate(double weight, size_t mode, size_t size) {
  return 1 - 2 * weight * wave(mode, 1, size);
}

double critical_balance(double lag) { return -boost::math::lambert_w0(-std::exp(-1 - lag)); }

double critical_response_time(double lag) { return 1 / (1 + lag - critical_balance(lag)); }

}  // namespace tightrope

// Evaluates the neuron's transfer function by quadrature, and the closed forms that tune a ring.
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <numbers>

#include "theory/cooperative.hpp"
#include "theory/transfer.hpp"

namespace tightrope {
namespace {

/// exp(y²)·erfc(y). For large y an asymptotic series avoids the overflow of exp(y²).
double scaled_erfc(double y) {
  if (y < 25) return std::exp(y * y) * std::erfc(y);
  const double small = 1 / (2 * y * y);
  return (1 - small * (1 - 3 * small)) * std::numbers::inv_sqrtpi / y;
}

}  // namespace

double Lif::noise_at(double drive) const {
  return std::sqrt(noise * noise + noise_weight * std::max(drive, 0.0) / 2);
}

double Lif::rate(double drive) const {
  const double scale = std::numbers::sqrt2 * noise_at(drive);
  if (threshold - drive >= 20 * scale) return 0;
  if (scale == 0) return 1 / (refractory + tau * std::log((drive - reset) / (drive - threshold)));
  const double integral = boost::math::quadrature::gauss_kronrod<double, 15>::integrate(
      scaled_erfc, (drive - threshold) / scale, (drive - reset) / scale);
  return 1 / (refractory + tau * integral / std::numbers::inv_sqrtpi);
}

double Lif::drive_for(double wanted) const {
  double low = reset;
  double high = threshold;
  while (rate(high) < wanted) high += high - low;
  for (int halving = 0; halving < 50; ++halving)
    (rate((low + high) / 2) < wanted ? low : high) = (low + high) / 2;
  return high;
}

Rectifier Lif::linearised(double peak_rate) const {
  constexpr int points = 200;
  const double top = drive_for(peak_rate);
  Vector drives;
  Vector rates;
  for (int k = 0; k < points; ++k) {
    drives.push_back(std::lerp(reset, top, (k + 0.5) / points));
    rates.push_back(rate(drives.back()));
  }
  return fit_rectifier(drives, rates);
}

RingTuning tune_uniform(Rectifier neuron, double tau, double field_size, double peak_rate) {
  const double gamma = field_decay(field_size);
  const double weight = 1 / (neuron.gain * tau * (1 / gamma + 1 + gamma));
  const double share = (1 - gamma * gamma) / (1 + gamma + gamma * gamma);
  return {weight, weight, neuron.rheobase, neuron.rheobase + share * peak_rate / neuron.gain};
}

RingTuning tune_across(Rectifier neuron, double tau, double field_size, double peak_rate,
                       double within) {
  const double gamma = field_decay(field_size);
  const double gain = with_feedback(neuron, tau, within).gain;
  const double share = (1 - gamma * gamma) / (1 + gamma * gamma);
  return {within, neighbour_weight(gamma) / (gain * tau), neuron.rheobase,
          neuron.rheobase + share * peak_rate / gain};
}

Rectifier with_feedback(Rectifier neuron, double tau, double coupling) {
  return {neuron.rheobase, neuron.gain / (1 - neuron.gain * tau * coupling)};
}

}  // namespace tightrope

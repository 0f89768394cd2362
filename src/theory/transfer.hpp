#pragma once

// The transfer function and the analytical tuning of Züge et al. (2025), S1 Appendix.

#include "theory/fits.hpp"

namespace tightrope {

/// A leaky integrate-and-fire neuron, in mV and s.
struct Lif {
  double tau = 0;
  double threshold = 0;
  double reset = 0;
  double refractory = 0;
  double noise = 0;         // σ
  double noise_weight = 0;  // w_FF, which adds w_FF·drive/2 to σ² (eq. S87)

  double noise_at(double drive) const;

  /// In Hz (eqs. S65 and S89).
  double rate(double drive) const;

  /// The drive for a rate below 1/refractory.
  double drive_for(double wanted) const;

  /// The threshold-linear fit, from the reset potential to the drive that gives `peak_rate`.
  Rectifier linearised(double peak_rate) const;
};

/// The weights, in mV for all synapses from one feature, and drives that give a field.
struct RingTuning {
  double within = 0;  // J_EE
  double across = 0;
  double background = 0;  // I_off
  double stimulus = 0;    // I_on
};

/// With one weight within and across features (§K, eqs. S74 to S77).
RingTuning tune_uniform(Rectifier neuron, double tau, double field_size, double peak_rate);

/// With the net weight `within` a feature fixed (§M, eqs. S92 and S98, or S108 and S110).
RingTuning tune_across(Rectifier neuron, double tau, double field_size, double peak_rate,
                       double within);

/// The fit for a neuron among others that feed `coupling`·τ·rate back to it, in the mean field.
Rectifier with_feedback(Rectifier neuron, double tau, double coupling);

}  // namespace tightrope

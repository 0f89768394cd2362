// The firing rate of a noisy integrate-and-fire neuron as a function of its drive, and the ring
// weights that follow from that function (Züge et al. 2025, S1 Appendix).
#pragma once

#include "theory/fits.hpp"

namespace tightrope {

/// A leaky integrate-and-fire neuron with τ·dv/dt = −v + drive + √(2τ)·σ·ξ. Voltages and drives are
/// in mV, and times in s.
struct Lif {
  double tau = 0;
  double threshold = 0;
  double reset = 0;
  double refractory = 0;
  double noise = 0;         // the part of σ that does not depend on the drive
  double noise_weight = 0;  // w_FF, which adds w_FF·drive/2 to σ² (eq. S87)

  /// The whole σ at a drive, in mV.
  double noise_at(double drive) const;

  /// The stationary firing rate at a drive, in Hz (eqs. S65 and S89).
  double rate(double drive) const;

  /// The drive, not below `reset`, that gives the rate `wanted`. That rate must be below
  /// 1/refractory.
  double drive_for(double wanted) const;

  /// The threshold-linear fit to `rate`, over drives from `reset` to the one that gives
  /// `peak_rate`.
  Rectifier linearised(double peak_rate) const;
};

/// The weights and drives, in mV, that give a ring a wanted field. Each weight is the sum over all
/// synapses that a neuron gets from one feature.
struct RingTuning {
  double within = 0;      // J_EE, from the neuron's own feature
  double across = 0;      // from each neighbouring feature
  double background = 0;  // I_off
  double stimulus = 0;    // I_on
};

/// Tunes a ring that has one weight within and across features (§K, eqs. S74 to S77). `tau` is the
/// membrane time constant in s, `field_size` is the field's full width in features, above 1,
/// and `peak_rate` is in Hz.
RingTuning tune_uniform(Rectifier neuron, double tau, double field_size, double peak_rate);

/// Tunes the weight across features, given the net weight `within` a feature, which is excitation
/// plus inhibition (§M, eqs. S92 and S98, or S108 and S110). Pass the bare `linearised` fit, since
/// this function applies `with_feedback` itself. gain·τ·within must be below 1.
RingTuning tune_across(Rectifier neuron, double tau, double field_size, double peak_rate,
                       double within);

/// The mean-field transfer function of a population that adds coupling·τ·rate to its own drive. The
/// feedback divides the gain by 1 − gain·τ·coupling.
Rectifier with_feedback(Rectifier neuron, double tau, double coupling);

}  // namespace tightrope

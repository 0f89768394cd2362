// Reads a spiking ring's neuron from the settings, and chooses the weights and drives that give the
// wanted field size (Züge et al. 2025, S1 Appendix).
#pragma once

#include "theory/transfer.hpp"
#include "tightrope/config/settings.hpp"

namespace tightrope {

/// The weights and drives of a spiking ring, in mV. Each weight is the sum over all synapses that a
/// neuron gets from one feature. Its name gives the target and then the source, so `ie` is onto I
/// from E. A weight with `_across` is from each neighbouring feature, and one without is from the
/// neuron's own feature. Weights from I are negative.
struct RingWeights {
  std::string origin;     // "published" or "analytical", plus " and given" if the user set a value
  double background = 0;  // I_off, the drive without the stimulus
  double stimulus = 0;    // I_on, the drive of the stimulated feature
  double ee = 0;          // J_EE
  double ee_across = 0;
  double ie = 0;
  double ie_across = 0;
  double ei = 0;
  double ei_across = 0;
  double ii = 0;
};

/// The keys that set the neuron, the kind of ring and its weights.
Keys ring_tuning_keys();

/// Whether the weight within a feature is fixed, and only the weight across features is tuned (§M).
/// Otherwise the ring is uniform, with one E-to-E weight within and across features (§K).
bool is_homogeneous(const Settings& settings);

/// Whether each feature has I neurons.
bool has_inhibition(const Settings& settings);

/// Reads the neuron's parameters, and refuses a `peak-rate` that such a neuron cannot reach.
Lif read_lif(const Settings& settings);

/// Returns the published values for `field-size` if there are any and `tuning` allows them, and
/// else the analytical ones. A weight or drive that the user has set replaces the chosen value.
RingWeights read_ring_weights(const Settings& settings);

}  // namespace tightrope

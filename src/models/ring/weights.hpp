#pragma once

#include "theory/transfer.hpp"
#include "tightrope/config/settings.hpp"

namespace tightrope {

/// The weights and drives of a spiking ring, in mV. A weight is that of all synapses from one
/// feature.
struct RingWeights {
  std::string origin;  // "published" or "analytical"
  double background = 0;
  double stimulus = 0;
  double ee = 0;  // onto E from E, within a feature
  double ee_across = 0;
  double ie = 0;
  double ie_across = 0;
  double ei = 0;
  double ei_across = 0;
  double ii = 0;
};

/// The keys that set the neuron, the kind of ring and its weights.
Keys ring_tuning_keys();

bool is_homogeneous(const Settings& settings);
bool has_inhibition(const Settings& settings);
Lif read_lif(const Settings& settings);

/// The published or analytical values for `field-size`, with those that the user has set in their
/// place.
RingWeights read_ring_weights(const Settings& settings);

}  // namespace tightrope

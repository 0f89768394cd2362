#include "record/recorder.hpp"

namespace tightrope {

Recorders start_measuring(const Network& network, const Recording& recording, const Warn& warn) {
  Recorders recorders;
  recorders.push_back(accuracy_meter(network, recording.measure_from));
  for (size_t p = 0; network.efficiency && p < network.populations.size(); ++p) {
    recorders.push_back(efficiency_meter(network, p, recording.measure_from));
  }
  if (network.dimensions() > 0) recorders.push_back(health_monitor(network, warn));
  if (network.field) recorders.push_back(field_meter(network, warn));
  return recorders;
}

Recorders start_recording(const Network& network, const Recording& recording,
                          Simulation& simulation, ResultFile& file, const Warn& warn) {
  Recorders recorders = start_measuring(network, recording, warn);
  if (recording.signals) recorders.push_back(signal_recorder(file, network, recording.every));
  for (size_t p = 0; p < network.populations.size(); ++p) {
    const Neurons& neurons = simulation.neurons(p);
    if (recording.kernels) recorders.push_back(kernel_recorder(p));
    if (recording.spikes) recorders.push_back(spike_recorder(file, network, p));
    if (!recording.voltages[p].empty()) {
      recorders.push_back(voltage_recorder(file, network.timing, recording.every, neurons,
                                           {recording.voltages[p], neurons.local()}));
    }
    if (!recording.currents[p].empty()) {
      const Selection chosen(recording.currents[p], neurons.local());
      recorders.push_back(current_recorder(file, network.timing, recording.every,
                                           network.populations[p], chosen,
                                           simulation.probe_currents(p, chosen)));
    }
  }
  return recorders;
}

}  // namespace tightrope

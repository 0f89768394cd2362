// Implements CurrentProbe, which sorts each input into excitation or inhibition by its sign.
#include <cmath>

#include "synapses/current_probe.hpp"

namespace tightrope {
namespace {

size_t side_of(double input) { return input < 0 ? 1 : 0; }

}  // namespace

CurrentProbe::CurrentProbe(const Neurons& neurons, const Selection& chosen, double dt)
    : neurons_(neurons), chosen_(chosen), dt_(dt) {
  sums_.fill(Vector(chosen.mine.size()));
}

void CurrentProbe::attach(const Port& port) {
  if (!port.decay || std::ranges::count(traces_, port.quantity, &Trace::quantity) > 0) return;
  Trace& trace = traces_.emplace_back(Trace{port.quantity, 1 - *port.decay * dt_, sums_});
  for (size_t k = 0; k < chosen_.mine.size(); ++k) {
    const double initial = neurons_.value(*port.quantity, neurons_.slot_of(chosen_.mine[k]));
    trace.parts[side_of(initial)][k] = initial;
  }
}

void CurrentProbe::advance(VectorView input, uint64_t step) {
  const Population& population = neurons_.description();
  const std::optional<Stimulus>& stimulus = population.stimulus;
  for (size_t k = 0; k < chosen_.mine.size(); ++k) {
    const size_t neuron = chosen_.mine[k];
    const bool stimulated =
        stimulus && step >= stimulus->onset && stimulus->neurons.contains(neuron);
    double outside = stimulated ? stimulus->bias : population.bias;
    for (size_t j = 0; population.driven && j < input.size(); ++j)
      outside += neurons_.kernel(neurons_.slot_of(neuron), j) * (population.input_share * input[j]);
    sums_[side_of(outside)][k] += dt_ * outside;
  }
  for (Trace& trace : traces_) {
    for (size_t side = 0; side < 2; ++side) {
      add(sums_[side], trace.parts[side], dt_);
      for (double& current : trace.parts[side]) current *= trace.retention;
    }
  }
}

void CurrentProbe::before(std::span<const Port> ports) {
  earlier_.clear();
  for (const size_t neuron : chosen_.mine) {
    for (const Port& port : ports)
      earlier_.push_back(neurons_.value(*port.quantity, neurons_.slot_of(neuron)));
  }
}

void CurrentProbe::after(std::span<const Port> ports, std::optional<size_t> resetting) {
  for (size_t k = 0; k < chosen_.mine.size(); ++k) {
    if (chosen_.mine[k] == resetting) continue;
    for (size_t p = 0; p < ports.size(); ++p) {
      const Port& port = ports[p];
      const double change = neurons_.value(*port.quantity, neurons_.slot_of(chosen_.mine[k])) -
                            earlier_[k * ports.size() + p];
      auto& parts =
          port.decay ? std::ranges::find(traces_, port.quantity, &Trace::quantity)->parts : sums_;
      // A rising current has a port of negative scale. The product has the sign of the weight.
      parts[side_of(change * port.scale)][k] += change;
    }
  }
}

void CurrentProbe::save_or_restore(Archive& archive) {
  const auto transfer_parts = [&](const std::string& name, std::array<Vector, 2>& parts) {
    const std::string prefix = "probes/" + neurons_.description().name + "/" + name;
    archive.transfer_share(prefix + "_gained", parts[0].data(), chosen_.columns, chosen_.total);
    archive.transfer_share(prefix + "_lost", parts[1].data(), chosen_.columns, chosen_.total);
  };
  transfer_parts("sum", sums_);
  for (size_t c = 0; c < traces_.size(); ++c)
    transfer_parts("current_" + std::to_string(c), traces_[c].parts);
}

}  // namespace tightrope

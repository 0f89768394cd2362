// A spike, and the list of a step's spikes that synapses, readouts and recorders read.
#pragma once

#include <vector>

#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// One spike. It carries its neuron's kernel, since no rank holds all kernels. network.hpp
/// explains the kernel Γ and the number of dimensions J.
struct Spike {
  size_t population = 0;  // a position in Network::populations
  size_t neuron = 0;      // the id within that population
  double phase = 1;       // the time within the step: 0 at its start, 1 at its end
  VectorView kernel;      // Γ of the neuron, with J entries; not owned

  /// Points to a copy of the own part of the neuron's voltage, if the spike rule keeps one on every
  /// rank. Delivery then adds to it whatever it adds to the original. It needs factored storage.
  double* own_copy = nullptr;
};

/// The spikes of one step, in the order in which all ranks apply them. The list copies each kernel,
/// and the kernel of a Spike that it returns is valid until the list changes.
class SpikeList {
 public:
  explicit SpikeList(size_t dimensions) : dimensions_(dimensions) {}

  size_t size() const { return spikes_.size(); }
  bool empty() const { return spikes_.empty(); }

  Spike operator[](size_t i) const {
    const Entry& spike = spikes_[i];
    return {spike.population,
            spike.neuron,
            spike.phase,
            {kernels_.data() + i * dimensions_, dimensions_}};
  }

  void push_back(const Spike& spike) {
    spikes_.push_back({spike.neuron, spike.phase, spike.population});
    for (const double entry : spike.kernel) kernels_.push_back(entry);
  }

  void clear() {
    spikes_.clear();
    kernels_.clear();
  }

  struct Iterator {
    const SpikeList* list;
    size_t index;

    Spike operator*() const { return (*list)[index]; }
    void operator++() { ++index; }
    bool operator==(const Iterator&) const = default;
  };
  Iterator begin() const { return {this, 0}; }
  Iterator end() const { return {this, size()}; }

 private:
  // No two fields are neighbours both here and in Spike. Otherwise they are copied in one load,
  // which has to wait if they were just stored one by one.
  struct Entry {
    size_t neuron;
    double phase;
    size_t population;
  };

  size_t dimensions_;
  std::vector<Entry> spikes_;
  Vector kernels_;  // J entries for each spike
};

}  // namespace tightrope

#pragma once

#include <vector>

#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// A spike carries its neuron's kernel, since no rank holds all kernels.
struct Spike {
  size_t population = 0;
  size_t neuron = 0;
  double phase = 1;  // when in its step it fell: 0 at the start, 1 at the end
  VectorView kernel;
};

/// The spikes of one step, in the order that all ranks apply them.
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
    spikes_.push_back({spike.population, spike.neuron, spike.phase});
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
  struct Entry {
    size_t population;
    size_t neuron;
    double phase;
  };

  size_t dimensions_;
  std::vector<Entry> spikes_;
  Vector kernels_;
};

}  // namespace tightrope

#pragma once

#include "neurons/neurons.hpp"

namespace tightrope {

/// Draws independent Poisson spike counts, at a cost that follows the spikes and not the neurons.
///
/// In each step, points fall at unit density on a line of heights above each neuron, and the
/// neuron fires once for each point below its mean count. A tile of neurons draws its points from
/// the lowest up, so it can stop at any bound on those means without changing the result.
class PoissonSampler {
 public:
  PoissonSampler(const Network& network, size_t population, const Neurons& neurons);

  /// Appends a slot for each spike of this rank, in rising order. Stops once there are over `most`.
  void draw(uint64_t step, size_t most, std::vector<size_t>& found) const;

 private:
  double mean_count(size_t slot) const { return neurons_.voltage(slot) / neurons_.threshold(slot); }
  double ceiling() const;

  const Neurons& neurons_;
  size_t size_;
  RandomStream stream_;
  double gain_ = 0;  // the most that a shared input of length 1 adds to a mean count
};

}  // namespace tightrope

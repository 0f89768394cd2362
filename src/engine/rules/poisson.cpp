// The rule poisson: each neuron fires by chance, at the rate [its input]₊ / threshold.
#include <algorithm>
#include <cmath>

#include "engine/rules/end_of_step_rule.hpp"

namespace tightrope {
namespace {

constexpr size_t kTile = 1024;  // neurons; changing it would change the random spikes of every seed

/// Draws independent Poisson spike counts, at a cost that grows with the number of spikes and not
/// with the number of neurons.
///
/// The method is thinning. In each step every neuron has a unit-rate Poisson process on an axis of
/// heights, and fires once for each point below its mean count. A tile of neurons draws its points
/// from the lowest up, so it can stop at any upper bound on the means without changing the result.
class PoissonSampler {
 public:
  PoissonSampler(const Network& network, size_t population, const Neurons& neurons);

  /// Appends the slot of each of this rank's spikes to `found`, in rising order. Stops early once
  /// there are more than `most`.
  void draw(uint64_t step, size_t most, std::vector<size_t>& found) const;

 private:
  double mean_count(size_t slot) const { return neurons_.voltage(slot) / neurons_.threshold(slot); }

  /// An upper bound on the mean counts of this rank's neurons.
  double ceiling() const;

  const Neurons& neurons_;
  size_t size_;
  RandomStream stream_;
  double gain_ = 0;  // the most that a shared input of length 1 adds to a mean count
};

PoissonSampler::PoissonSampler(const Network& network, size_t population, const Neurons& neurons)
    : neurons_(neurons),
      size_(network.populations[population].size),
      stream_(network.seed, Purpose::poisson_spikes, network.trial,
              static_cast<uint32_t>(population)) {
  Vector kernel;
  for (size_t slot = 0; slot < neurons.slots().end; ++slot) {
    kernel.clear();
    neurons.append_kernel(slot, kernel);
    gain_ = std::max(gain_, std::sqrt(squared_norm(kernel)) / neurons.threshold(slot));
  }
}

double PoissonSampler::ceiling() const {
  const double bound = (1 + 1e-9) * gain_ * std::sqrt(squared_norm(neurons_.shared()));
  if (!neurons_.has_own_part() && bound < 0.1) return bound;
  double highest = 0;
  for (size_t slot = 0; slot < neurons_.slots().end; ++slot)
    highest = std::max(highest, mean_count(slot));
  return highest;
}

void PoissonSampler::draw(uint64_t step, size_t most, std::vector<size_t>& found) const {
  const Range local = neurons_.local();
  const double top = ceiling();
  for (size_t tile = local.first / kTile; tile * kTile < local.end; ++tile) {
    const size_t width = std::min(kTile, size_ - tile * kTile);
    double height = 0;
    for (uint64_t point = 0; found.size() <= most; ++point) {
      const auto [gap, place] = stream_.uniform_pair(tile << 32U | point, step);
      height -= std::log(gap) / static_cast<double>(width);
      if (height >= top) break;
      const size_t neuron = tile * kTile + static_cast<size_t>(place * static_cast<double>(width));
      if (local.contains(neuron) && height < mean_count(neurons_.slot_of(neuron))) {
        found.push_back(neurons_.slot_of(neuron));
      }
    }
  }
  std::ranges::sort(found);
}

class PoissonRule final : public EndOfStepRule {
 public:
  explicit PoissonRule(const Circuit& circuit) : EndOfStepRule(circuit) {
    for (const Neurons& neurons : circuit.populations)
      samplers_.emplace_back(circuit.network, neurons.population(), neurons);
  }

  // There is no threshold to test, so no block is ever screened.
  double cutoff(const Neurons& /*neurons*/, size_t /*block*/,
                const Bounds& /*bounds*/) const override {
    return kInfinity;
  }
  void screen(const Neurons& /*neurons*/, const UpdatedBlock& /*block*/) override {}

  void fire(uint64_t step, SpikeList& spikes) override {
    for (size_t p = 0; p < samplers_.size(); ++p) {
      samplers_[p].draw(step, most_spikes(circuit_.network), found_);
      bids_.take_all(circuit_.populations[p], found_);
    }
    exchange_and_fire<&PoissonRule::accept_all>(step, spikes);
  }

 private:
  std::vector<PoissonSampler> samplers_;
  std::vector<size_t> found_;
};

}  // namespace

std::unique_ptr<FiringRule> poisson_rule(const Circuit& circuit) {
  return std::make_unique<PoissonRule>(circuit);
}

}  // namespace tightrope

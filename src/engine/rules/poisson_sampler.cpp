#include "engine/rules/poisson_sampler.hpp"

#include <algorithm>
#include <cmath>

namespace tightrope {
namespace {

constexpr size_t kTile = 1024;  // enters the random numbers

}  // namespace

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

}  // namespace tightrope

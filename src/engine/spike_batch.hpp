// Exchanges the spikes of several steps in one collective.
#pragma once

#include "neurons/spike_message.hpp"
#include "neurons/spikes.hpp"
#include "parallel/exchange.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// Collects this rank's spikes of consecutive steps, and then gives those of all ranks step by
/// step, in the order that an exchange in each step would have given them.
class SpikeBatch {
 public:
  explicit SpikeBatch(const Network& network)
      : populations_(network.populations.size()),
        dimensions_(network.dimensions()),
        layout_(dimensions_) {}

  /// Takes this rank's spikes of one step, by population and rising id.
  void add(uint64_t step, const SpikeList& own) {
    for (const Spike spike : own) {
      layout_.write(layout_.extend(mine_, 1), {step, spike.population, spike.neuron},
                    [&](size_t j) { return spike.kernel[j]; });
    }
  }

  /// Collective. Exchanges what was added for these steps, and starts the next batch.
  void exchange(Range steps, Exchange& exchange) {
    first_step_ = steps.first;
    lists_.resize(std::max(lists_.size(), steps.size()), SpikeList(dimensions_));
    for (SpikeList& list : lists_) list.clear();
    const VectorView all = exchange.gather(mine_);
    for (size_t population = 0; population < populations_; ++population) {
      layout_.for_each(all, [&](const Header& spike, VectorView kernel) {
        if (spike.population == population)
          lists_[spike.step - first_step_].push_back({population, spike.neuron, 1, kernel});
      });
    }
    mine_.clear();
  }

  /// The spikes of all ranks in one step of the last exchange.
  SpikeList& spikes(uint64_t step) { return lists_[step - first_step_]; }

 private:
  struct Header {
    uint64_t step;
    size_t population;
    size_t neuron;
  };

  size_t populations_;
  size_t dimensions_;
  MessageLayout<Header> layout_;
  Vector mine_;
  uint64_t first_step_ = 0;
  std::vector<SpikeList> lists_;  // one for each step from `first_step_` on
};

}  // namespace tightrope

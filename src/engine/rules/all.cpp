#include "engine/rules/firing_rule.hpp"
#include "engine/rules/poisson_sampler.hpp"

namespace tightrope {
namespace {

class DelayedFiring final : public FiringRule {
 public:
  explicit DelayedFiring(const Circuit& circuit)
      : circuit_(circuit),
        rule_(circuit.network.rule),
        stride_(kKernel + circuit.network.dimensions()) {
    for (size_t p = 0; p < circuit.populations.size() && rule_ == SpikeRule::poisson; ++p) {
      samplers_.emplace_back(circuit.network, p, circuit.populations[p]);
    }
  }

  double cutoff(const Neurons& neurons, const Bounds& bounds) const override {
    return rule_ == SpikeRule::poisson ? kInfinity : bounds.cutoff(neurons.acting_shared());
  }

  // A large population's thresholds and kernels must come from memory. They are fetched now, and
  // the block is tested when the next one is shown.
  void screen(const Neurons& neurons, const UpdatedBlock& block) override {
    test_waiting_block();
    if (!outgrows_cache(neurons.slots().end)) return test(neurons, block);
    block.for_each_run([&](Range slots) { neurons.prefetch_for_threshold_test(slots); });
    waiting_neurons_ = &neurons;
    waiting_block_ = block;
  }

  void fire(uint64_t step, SpikeList& spikes) override {
    test_waiting_block();
    for (size_t p = 0; p < samplers_.size(); ++p) {
      samplers_[p].draw(step, most_spikes(circuit_.network), found_);
      bid_for_all_found(circuit_.populations[p]);
    }
    const VectorView bids = circuit_.exchange.gather(bids_);
    if (bids.empty() && !circuit_.network.late_spike)
      return circuit_.connectivity.transmit(spikes, step);
    settle(bids, step, spikes);
  }

 private:
  // A neuron's bid to fire, as it travels between ranks.
  enum Field : size_t { kPopulation, kNeuron, kUrgency, kKernel };

  bool one_wins() const { return one_spike_a_step(rule_); }

  void test(const Neurons& neurons, const UpdatedBlock& block) {
    const VectorView shared = neurons.acting_shared();
    block.for_each_run([&](Range slots) {
      if (!one_wins()) return find_over_threshold(neurons.columns(), shared, slots, found_);
      outbid(neurons, highest_over_threshold(neurons.columns(), shared,
                                             !circuit_.network.highest_wins, slots));
    });
    bid_for_all_found(neurons);
  }

  void test_waiting_block() {
    if (waiting_neurons_ != nullptr)
      test(*std::exchange(waiting_neurons_, nullptr), waiting_block_);
  }

  bool leads(size_t population) const {
    return rule_ == SpikeRule::inhibition_first &&
           circuit_.network.populations[population].inhibitory;
  }

  void settle(VectorView bids, uint64_t step, SpikeList& spikes) {
    const size_t populations = circuit_.populations.size();
    for (size_t p = 0; p < populations; ++p) {
      if (leads(p)) choose(p, bids, step, spikes);
    }
    const size_t inhibitory = spikes.size();
    if (inhibitory > 0) bids = bid_again_after(spikes, step);
    for (size_t p = 0; p < populations; ++p) {
      if (!leads(p)) choose(p, bids, step, spikes);
    }
    bids_.clear();
    if (const auto late = circuit_.delayed_spike.due(step, 1)) spikes.push_back(*late);
    check_spike_count(circuit_.network, spikes.size(), step);
    if (inhibitory == 0) return circuit_.connectivity.transmit(spikes, step);
    for (size_t i = inhibitory; i < spikes.size(); ++i)
      circuit_.connectivity.deliver(spikes[i], step);
  }

  // Inhibitory spikes act before the other neurons are tested, which takes a second collective.
  VectorView bid_again_after(const SpikeList& spikes, uint64_t step) {
    for (const Spike spike : spikes) circuit_.connectivity.deliver(spike, step);
    bids_.clear();
    for (size_t p = 0; p < circuit_.populations.size(); ++p) {
      if (!leads(p)) circuit_.populations[p].review(step, *this);
    }
    test_waiting_block();
    return circuit_.exchange.gather(bids_);
  }

  void bid(const Neurons& neurons, MostUrgent neuron) {
    for (const size_t label : {neurons.population(), neurons.neuron_at(neuron.slot)})
      bids_.push_back(static_cast<double>(label));
    bids_.push_back(neuron.urgency);
    neurons.append_kernel(neuron.slot, bids_);
  }

  void bid_for_all_found(const Neurons& neurons) {
    for (const size_t slot : found_) bid(neurons, {0, slot});
    found_.clear();
  }

  // Where one wins, only this rank's best need travel.
  void outbid(const Neurons& neurons, MostUrgent neuron) {
    if (neuron.urgency == -kInfinity) return;
    const VectorView last = VectorView(bids_).last(std::min(stride_, bids_.size()));
    if (!last.empty() && last[kPopulation] == static_cast<double>(neurons.population())) {
      if (neuron.urgency <= last[kUrgency]) return;
      bids_.resize(bids_.size() - stride_);
    }
    bid(neurons, neuron);
  }

  // A population's bids arrive by rising id, so ties go to the lowest.
  void choose(size_t population, VectorView bids, uint64_t step, SpikeList& spikes) const {
    const auto emit = [&](VectorView bid) {
      const Spike spike{population, static_cast<size_t>(bid[kNeuron]), 1, bid.subspan(kKernel)};
      if (!circuit_.delayed_spike.withholds(spike, step)) spikes.push_back(spike);
    };
    VectorView best;
    for (size_t at = 0; at < bids.size(); at += stride_) {
      const VectorView bid = bids.subspan(at, stride_);
      if (bid[kPopulation] != static_cast<double>(population)) continue;
      if (!one_wins()) {
        emit(bid);
      } else if (best.empty() || bid[kUrgency] > best[kUrgency]) {
        best = bid;
      }
    }
    if (!best.empty()) emit(best);
  }

  Circuit circuit_;
  SpikeRule rule_;
  size_t stride_;
  std::vector<PoissonSampler> samplers_;
  std::vector<size_t> found_;
  Vector bids_;
  const Neurons* waiting_neurons_ = nullptr;
  UpdatedBlock waiting_block_;
};

}  // namespace

std::unique_ptr<FiringRule> delayed_firing(const Circuit& circuit) {
  return std::make_unique<DelayedFiring>(circuit);
}

}  // namespace tightrope

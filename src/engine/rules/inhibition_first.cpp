// The rule inhibition-first (Menéndez 2016, algorithm 4). As under single, one neuron of each
// population may fire. But inhibitory spikes act before the other neurons are tested.
#include "engine/rules/end_of_step_rule.hpp"

namespace tightrope {
namespace {

class InhibitionFirstRule final : public EndOfStepRule {
 public:
  using EndOfStepRule::EndOfStepRule;

  void screen(const Neurons& neurons, const UpdatedBlock& block) override {
    bid_for_best(neurons, block);
  }

  void fire(uint64_t step, SpikeList& spikes) override {
    if (!bids_.exchange() && !circuit_.network.late_spike) return;
    for_each_population(/*inhibitory=*/true, [&](size_t p) { accept_best(p, step, spikes); });
    const size_t inhibitory_spikes = spikes.size();
    if (inhibitory_spikes > 0) bid_again_after(spikes, step);
    for_each_population(/*inhibitory=*/false, [&](size_t p) { accept_best(p, step, spikes); });
    close_bidding(step, spikes);
    if (inhibitory_spikes == 0) return circuit_.connectivity.transmit(spikes, step);
    for (size_t i = inhibitory_spikes; i < spikes.size(); ++i)
      circuit_.connectivity.deliver(spikes[i], step);
  }

 private:
  template <class Visit>
  void for_each_population(bool inhibitory, const Visit& visit) const {
    for (size_t p = 0; p < circuit_.populations.size(); ++p) {
      if (circuit_.network.populations[p].inhibitory == inhibitory) visit(p);
    }
  }

  // Delivers the inhibitory spikes. They change the other populations' voltages, so those
  // populations bid again in a second exchange.
  void bid_again_after(const SpikeList& spikes, uint64_t step) {
    for (const Spike spike : spikes) circuit_.connectivity.deliver(spike, step);
    bids_.clear();
    for_each_population(/*inhibitory=*/false,
                        [&](size_t p) { circuit_.updates[p].screen_all_blocks(step, *this); });
    bids_.exchange();
  }
};

}  // namespace

std::unique_ptr<FiringRule> inhibition_first_rule(const Circuit& circuit) {
  return std::make_unique<InhibitionFirstRule>(circuit);
}

}  // namespace tightrope

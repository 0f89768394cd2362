// The rule all: every neuron that ends a step over threshold fires.
#include "engine/rules/end_of_step_rule.hpp"

namespace tightrope {
namespace {

/// Prefetches the thresholds and the first kernel entries of a group. If more groups follow, the
/// processor's own prefetcher takes over.
void prefetch_group(const Neurons& neurons, size_t first) {
  const Columns columns = neurons.columns(nullptr, first);
  for (size_t k = 0; k < kGroup; k += 8) {
    __builtin_prefetch(columns.threshold + k);
    if (columns.kernels != nullptr) __builtin_prefetch(columns.kernels + k);
  }
  __asm__ volatile("");  // GCC would drop a function that only prefetches
}

class AllRule final : public EndOfStepRule {
 public:
  using EndOfStepRule::EndOfStepRule;

  // A large population's thresholds and kernels are not in the cache. They are prefetched here, and
  // the block is tested at the next call of `screen` or `fire`.
  void screen(const Neurons& neurons, const UpdatedBlock& block) override {
    test_waiting_block();
    if (!outgrows_cache(neurons.slots().end)) return test(neurons, block);
    block.for_each_run([&](Range slots) { prefetch_group(neurons, slots.first); });
    waiting_neurons_ = &neurons;
    waiting_block_ = block;
  }

  void fire(uint64_t step, SpikeList& spikes) override {
    test_waiting_block();
    exchange_and_fire<&AllRule::accept_all>(step, spikes);
  }

  bool can_fire_locally() const override { return !circuit_.network.late_spike; }

  void fire_locally(uint64_t step, SpikeList& spikes) override {
    test_waiting_block();
    bids_.keep_to_own();
    for (size_t p = 0; p < circuit_.populations.size(); ++p) accept_all(p, step, spikes);
    bids_.clear();
  }

 private:
  void test(const Neurons& neurons, const UpdatedBlock& block) {
    block.for_each_run([&](Range slots) {
      find_over_threshold(neurons.columns(), neurons.shared_if_any(), slots, found_);
    });
    bids_.take_all(neurons, found_);
  }

  void test_waiting_block() {
    if (waiting_neurons_ != nullptr)
      test(*std::exchange(waiting_neurons_, nullptr), waiting_block_);
  }

  std::vector<size_t> found_;
  const Neurons* waiting_neurons_ = nullptr;
  UpdatedBlock waiting_block_;
};

}  // namespace

std::unique_ptr<FiringRule> all_rule(const Circuit& circuit) {
  return std::make_unique<AllRule>(circuit);
}

}  // namespace tightrope

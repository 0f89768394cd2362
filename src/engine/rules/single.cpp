// The rule single: in each population, only the neuron furthest over threshold fires in a step.
#include "engine/rules/end_of_step_rule.hpp"

namespace tightrope {
namespace {

class SingleRule final : public EndOfStepRule {
 public:
  using EndOfStepRule::EndOfStepRule;

  void screen(const Neurons& neurons, const UpdatedBlock& block) override {
    bid_for_best(neurons, block);
  }

  void fire(uint64_t step, SpikeList& spikes) override {
    exchange_and_fire<&SingleRule::accept_best>(step, spikes);
  }
};

}  // namespace

std::unique_ptr<FiringRule> single_rule(const Circuit& circuit) {
  return std::make_unique<SingleRule>(circuit);
}

}  // namespace tightrope

// The rule exact: voltages move linearly through the step, neurons fire in the order in which they
// cross threshold, and each spike acts at once.
#include <fmt/core.h>

#include <cmath>

#include "core/errors.hpp"
#include "engine/exact/candidate_search.hpp"
#include "engine/rules/firing_rule.hpp"

namespace tightrope {
namespace {

constexpr size_t kPingPongSpikes = 10'000;  // a step is tested for ping-pong at each multiple

// Without spike costs, neurons with opposite kernels can trigger each other for ever at one
// instant. Throws RunError if the last kPingPongSpikes spikes share a phase and their kernels
// nearly cancel.
void check_for_endless_ping_pong(const Network& network, const SpikeList& spikes, uint64_t step) {
  const size_t first = spikes.size() - kPingPongSpikes;
  if (spikes[first].phase != spikes[spikes.size() - 1].phase) return;
  Vector net(network.dimensions());
  double path = 0;
  for (size_t i = first; i < spikes.size(); ++i) {
    add(net, spikes[i].kernel);
    path += std::sqrt(squared_norm(spikes[i].kernel));
  }
  if (std::sqrt(squared_norm(net)) > path / 100) return;
  throw RunError(fmt::format("the network ping-pongs without end at {:.6g} s; {}",
                             network.timing.time(step), network.advice.ping_pong));
}

class ExactRule final : public FiringRule {
 public:
  ExactRule(const Circuit& circuit, std::unique_ptr<SpikeSearch> search)
      : circuit_(circuit), search_(std::move(search)) {}

  double cutoff(const Neurons& neurons, const Bounds& bounds) const override {
    return search_->cutoff(neurons, bounds);
  }

  void screen(const Neurons& neurons, const UpdatedBlock& block) override {
    search_->screen(neurons, block);
  }

  void fire(uint64_t step, SpikeList& spikes) override {
    const size_t most = most_spikes(circuit_.network);
    const auto emit = [&](const Spike& spike) {
      spikes.push_back(spike);
      circuit_.connectivity.deliver(spike, step);
      if (spikes.size() % kPingPongSpikes == 0)
        check_for_endless_ping_pong(circuit_.network, spikes, step);
      if (spikes.size() > most) check_spike_count(circuit_.network, spikes.size(), step);
    };
    if (const auto late = circuit_.delayed_spike.due(step, 0)) emit(*late);
    double phase = 0;
    while (const std::optional<Spike> spike = search_->next(step, phase)) {
      phase = spike->phase;
      if (!circuit_.delayed_spike.withholds(*spike, step)) emit(*spike);
    }
  }

 private:
  Circuit circuit_;
  std::unique_ptr<SpikeSearch> search_;
};

}  // namespace

std::unique_ptr<FiringRule> exact_rule(const Circuit& circuit, Search search) {
  EulerUpdate& update = circuit.updates[0];
  if (search == Search::scan)
    return std::make_unique<ExactRule>(circuit,
                                       std::make_unique<FullScan>(update, circuit.exchange));
  return std::make_unique<ExactRule>(
      circuit, std::make_unique<CandidateSearch>(circuit.network, update, circuit.exchange,
                                                 search == Search::automatic));
}

}  // namespace tightrope

// The rule exact: voltages move linearly through the step, neurons fire in the order in which they
// cross threshold, and each spike acts at once. With a delay, only a neuron's reset acts at once.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/errors.hpp"
#include "engine/exact/cone_search.hpp"
#include "engine/exact/spikes_in_flight.hpp"
#include "engine/rules/firing_rule.hpp"

namespace tightrope {
namespace {

constexpr size_t kPingPongSpikes = 10'000;  // a step is tested for ping-pong at each multiple

// Without spike costs, neurons with opposite kernels can trigger each other for ever. Throws
// RunError if the kernels of the last kPingPongSpikes spikes nearly cancel, and the step cannot
// end. It cannot if those spikes share one instant and come from few neurons, or if it holds too
// many spikes.
void check_for_endless_ping_pong(const Network& network, const SpikeList& spikes, bool has_too_many,
                                 uint64_t step) {
  const size_t first = spikes.size() - kPingPongSpikes;
  if (!has_too_many && spikes[first].phase != spikes[spikes.size() - 1].phase) return;
  Vector net(network.dimensions());
  double path = 0;
  std::set<size_t> neurons;
  for (size_t i = first; i < spikes.size(); ++i) {
    neurons.insert(spikes[i].neuron);
    add(net, spikes[i].kernel);
    path += std::sqrt(squared_norm(spikes[i].kernel));
  }
  const bool may_end = !has_too_many && neurons.size() > kPingPongSpikes / 10;
  if (may_end || std::sqrt(squared_norm(net)) > path / 100) return;
  throw RunError(fmt::format("the network ping-pongs without end at {:.6g} s; {}",
                             network.timing.time(step), network.advice.ping_pong));
}

class ExactRule final : public FiringRule {
 public:
  ExactRule(const Circuit& circuit, std::unique_ptr<SpikeSearch> search)
      : circuit_(circuit), search_(std::move(search)), in_flight_(circuit.network) {}

  double cutoff(const Neurons& neurons, size_t block, const Bounds& bounds) const override {
    return search_->cutoff(neurons, block, bounds);
  }

  void screen(const Neurons& neurons, const UpdatedBlock& block) override {
    search_->screen(neurons, block);
  }

  // A spike that arrives at the very time of a crossing comes first.
  void fire(uint64_t step, SpikeList& spikes) override {
    if (const auto late = circuit_.delayed_spike.due(step, 0)) emit(*late, step, spikes);
    for (double phase = 0;;) {
      const double arrival = std::max(phase, in_flight_.next_arrival(step));
      const std::optional<Spike> spike = search_->next(step, phase, std::min(arrival, 1.0));
      if (spike && spike->phase < arrival) {
        phase = spike->phase;
        if (!circuit_.delayed_spike.withholds(*spike, step)) emit(*spike, step, spikes);
      } else if (arrival <= 1) {
        phase = arrival;
        Spike arriving = in_flight_.land();
        arriving.own_copy = search_->own_copy_of(arriving.neuron, step);
        circuit_.connectivity.deliver(arriving, step, Delivery::to_others);
      } else {
        return search_->end_step();
      }
    }
  }

  void save_or_restore(Archive& archive) override {
    if (has_delay()) in_flight_.save_or_restore(archive);
  }

 private:
  bool has_delay() const { return circuit_.network.exact_delay > 0; }

  void emit(const Spike& spike, uint64_t step, SpikeList& spikes) {
    spikes.push_back(spike);
    circuit_.connectivity.deliver(spike, step,
                                  has_delay() ? Delivery::reset_only : Delivery::whole);
    if (has_delay()) in_flight_.launch(spike, step);
    const bool has_too_many = spikes.size() > most_spikes_;
    if (spikes.size() % kPingPongSpikes == 0 || has_too_many)
      check_for_endless_ping_pong(circuit_.network, spikes, has_too_many, step);
    if (has_too_many) check_spike_count(circuit_.network, spikes.size(), step);
  }

  Circuit circuit_;
  std::unique_ptr<SpikeSearch> search_;
  SpikesInFlight in_flight_;
  size_t most_spikes_ = most_spikes(circuit_.network);
};

}  // namespace

std::unique_ptr<FiringRule> exact_rule(const Circuit& circuit, Search search) {
  EulerUpdate& update = circuit.updates[0];
  // A late spike changes a threshold within a step, which only the full scan can follow.
  if (search == Search::scan || circuit.network.late_spike)
    return std::make_unique<ExactRule>(circuit,
                                       std::make_unique<FullScan>(update, circuit.exchange));
  return std::make_unique<ExactRule>(
      circuit, std::make_unique<ConeSearch>(circuit.network, update, circuit.exchange,
                                            search == Search::automatic));
}

}  // namespace tightrope

// The spikes that have been fired under the rule exact, but that the others have not yet heard of.
#pragma once

#include <cmath>
#include <deque>

#include "neurons/spikes.hpp"
#include "parallel/archive.hpp"
#include "tightrope/network/network.hpp"

namespace tightrope {

/// A queue of spikes, each of which arrives Network::exact_delay after it was fired. It is the same
/// on every rank.
class SpikesInFlight {
 public:
  explicit SpikesInFlight(const Network& network)
      : network_(network), kernel_(network.dimensions()) {
    const double steps = std::min(network.exact_delay / network.timing.dt, 0x1p50);
    whole_steps_ = static_cast<uint64_t>(steps);
    fraction_ = steps - std::floor(steps);
  }

  void launch(const Spike& spike, uint64_t step) {
    const double phase = spike.phase + fraction_;
    const bool is_later = phase > 1;
    queue_.push_back(
        {step + whole_steps_ + (is_later ? 1 : 0), is_later ? phase - 1 : phase, spike.neuron});
  }

  /// The phase at which the next spike arrives, or infinity if none does in this step.
  double next_arrival(uint64_t step) const {
    return queue_.empty() || queue_.front().step > step ? kInfinity : queue_.front().phase;
  }

  /// Removes the next spike and returns it. Its kernel is valid until the next call.
  Spike land() {
    const Arrival arrival = queue_.front();
    queue_.pop_front();
    network_.populations[0].kernel(arrival.neuron, kernel_);
    return {0, arrival.neuron, arrival.phase, kernel_};
  }

  void save_or_restore(Archive& archive) {
    archive.transfer_records("in_flight/exact", queue_, [](Arrival& arrival) {
      return std::tie(arrival.step, arrival.phase, arrival.neuron);
    });
  }

 private:
  struct Arrival {
    uint64_t step;
    double phase;
    size_t neuron;
  };

  const Network& network_;
  uint64_t whole_steps_;  // of the delay
  double fraction_;       // the rest of it, in steps
  std::deque<Arrival> queue_;
  Vector kernel_;
};

}  // namespace tightrope

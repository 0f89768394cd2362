// A bid is one rank's proposal that a neuron should fire. Every rank receives the bids of all
// ranks, so all ranks choose the same spikes.
#pragma once

#include <optional>

#include "neurons/neurons.hpp"
#include "neurons/spike_message.hpp"
#include "neurons/spikes.hpp"
#include "parallel/exchange.hpp"

namespace tightrope {

/// Collects this rank's bids, exchanges them, and reads the bids of all ranks. A spike rule adds
/// bids, calls `exchange`, reads the result, and calls `clear` before the next round.
///
/// Within a population, bids must be added by rising id. They then arrive in that order too.
class Bids {
 public:
  /// A bid after the exchange. Its spike has phase 1, the end of the step, and the spike's kernel
  /// is valid until the bids are cleared.
  struct Received {
    Spike spike;
    double urgency;
  };

  Bids(size_t dimensions, Exchange& exchange) : layout_(dimensions), exchange_(exchange) {}

  /// Bids for the neuron in `slot`. The urgency matters only where a single neuron may fire.
  void add(const Neurons& neurons, size_t slot, double urgency = 0) {
    layout_.write(layout_.extend(mine_, 1),
                  {neurons.population(), neurons.neuron_at(slot), urgency},
                  [&](size_t j) { return neurons.kernel(slot, j); });
  }

  /// Adds a bid for each of the slots, and empties that list.
  void take_all(const Neurons& neurons, std::vector<size_t>& slots) {
    for (const size_t slot : slots) add(neurons, slot);
    slots.clear();
  }

  /// Bids under a rule in which one neuron of a population wins, so that only the rank's best bid
  /// has to be sent. The new bid replaces a less urgent last bid of the same population, and is
  /// dropped if it is not the more urgent. An urgency of −∞ means that there is no neuron to bid
  /// for.
  void add_if_best(const Neurons& neurons, MostUrgent neuron) {
    if (neuron.urgency == -kInfinity) return;
    if (!mine_.empty()) {
      const size_t last = mine_.size() - layout_.record_size();
      const Header rival = layout_.header_of(&mine_[last]);
      if (rival.population == neurons.population()) {
        if (neuron.urgency <= rival.urgency) return;
        mine_.resize(last);
      }
    }
    add(neurons, neuron.slot, neuron.urgency);
  }

  /// Collective. Exchanges the bids, and returns whether any rank has made one.
  bool exchange() {
    all_ = exchange_.gather(mine_);
    return !all_.empty();
  }

  /// Stands in for `exchange` where this rank's own bids are all that is wanted.
  void keep_to_own() { all_ = mine_; }

  /// Calls `visit` with each Received bid of a population, by rising id.
  template <class Visit>
  void for_each(size_t population, const Visit& visit) const {
    layout_.for_each(all_, [&](const Header& bid, VectorView kernel) {
      if (bid.population == population)
        visit(Received{{population, bid.neuron, 1, kernel}, bid.urgency});
    });
  }

  /// Returns a population's most urgent bid, if there is one. A tie goes to the lowest id.
  std::optional<Received> most_urgent(size_t population) const {
    std::optional<Received> best;
    for_each(population, [&](const Received& bid) {
      if (!best || bid.urgency > best->urgency) best = bid;
    });
    return best;
  }

  /// Starts the next round of bids.
  void clear() { mine_.clear(); }

 private:
  struct Header {
    size_t population;
    size_t neuron;
    double urgency;  // where only one may fire, the highest wins
  };

  MessageLayout<Header> layout_;
  Exchange& exchange_;
  Vector mine_;     // this rank's bids, as a message
  VectorView all_;  // the bids of all ranks, from the last exchange
};

}  // namespace tightrope

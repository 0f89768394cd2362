// A bid is one rank's proposal that a neuron should fire. All ranks get all bids, and so decide
// alike.
#pragma once

#include <optional>

#include "neurons/neurons.hpp"
#include "neurons/spike_message.hpp"
#include "neurons/spikes.hpp"
#include "parallel/exchange.hpp"

namespace tightrope {

/// Collects this rank's bids, exchanges them, and reads those of all ranks. Within a population,
/// bids must be added by rising id. They then arrive in that order too.
class Bids {
 public:
  /// A bid that has arrived. Its spike is at the end of the step, and its kernel is valid until the
  /// bids are cleared.
  struct Received {
    Spike spike;
    double urgency;
  };

  Bids(size_t dimensions, Exchange& exchange) : layout_(dimensions), exchange_(exchange) {}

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

  /// For rules in which one neuron of a population wins, so that only a rank's best need travel.
  /// Replaces the last bid if that is of the same population and less urgent.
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

  /// Calls `visit` with each Received bid of a population, by rising id.
  template <class Visit>
  void for_each(size_t population, const Visit& visit) const {
    layout_.for_each(all_, [&](const Header& bid, VectorView kernel) {
      if (bid.population == population)
        visit(Received{{population, bid.neuron, 1, kernel}, bid.urgency});
    });
  }

  /// A population's most urgent bid, if it has any. A tie goes to the lowest id.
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
  Vector mine_;
  VectorView all_;
};

}  // namespace tightrope

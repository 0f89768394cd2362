// Implements the exchange among several ranks, and the adaptation of the slot size.
#include "parallel/exchange.hpp"

#include <algorithm>
#include <numeric>

namespace tightrope {

std::optional<std::span<const double>> Exchange::gather_from_all(std::span<const double> mine,
                                                                 size_t most) {
  const ScopedPhase timed(clock_, Phase::exchange);

  const size_t slot = 1 + capacity_;  // the message's length, then as much of it as fits
  outgoing_.resize(slot);
  incoming_.resize(slot * communicator_.size());
  outgoing_[0] = static_cast<double>(mine.size());
  std::copy_n(mine.begin(), std::min(mine.size(), capacity_), outgoing_.begin() + 1);
  communicator_.all_gather(outgoing_, incoming_, idle_work_);
  numbers_ += incoming_.size();

  lengths_.resize(communicator_.size());
  for (size_t r = 0; r < lengths_.size(); ++r) {
    lengths_[r] = static_cast<size_t>(incoming_[r * slot]);
  }
  const size_t total = std::accumulate(lengths_.begin(), lengths_.end(), size_t{0});
  if (total > most) return std::nullopt;
  messages_.resize(total);

  const size_t longest = std::ranges::max(lengths_);
  if (longest > capacity_) {
    communicator_.all_gather(mine, lengths_, messages_, idle_work_);
    numbers_ += messages_.size();
    ++collectives_;
  } else {
    double* out = messages_.data();
    for (size_t r = 0; r < lengths_.size(); ++r) {
      out = std::copy_n(incoming_.data() + r * slot + 1, lengths_[r], out);
    }
  }
  fit_capacity(longest);
  return messages_;
}

// The capacity grows as soon as a message overflows, and shrinks at a periodic review once a burst
// is over. Sending much padding takes longer than a second collective, so for very long or uneven
// messages the capacity drops to its minimum. Every rank sees every length, so all decide alike.
void Exchange::fit_capacity(size_t longest) {
  constexpr uint64_t memory = 128;       // calls between reviews
  constexpr size_t most_padding = 8192;  // doubles, summed over the ranks

  recent_longest_ = std::max(recent_longest_, longest);
  const bool review = ++calls_ % memory == 0;
  if (longest > capacity_ || review) capacity_ = std::max(kLeastCapacity, recent_longest_ * 3 / 2);
  const bool wasteful = capacity_ * ranks() > messages_.size() + most_padding;
  if (wasteful) capacity_ = kLeastCapacity;
  if (review || wasteful) recent_longest_ = 0;
}

}  // namespace tightrope

// Implements the exchange among several ranks, and the adaptation of the slot size.
#include "parallel/exchange.hpp"

#include <algorithm>
#include <numeric>

namespace tightrope {

// `mine` is either the whole of `all`, or lies elsewhere.
bool Exchange::gather_from_all(std::span<const double> mine, size_t most,
                               std::vector<double>& all) {
  const ScopedPhase timed(clock_, Phase::exchange);

  const size_t slot = 1 + capacity_;  // the message's length, then as much of it as fits
  slots_.resize(slot * ranks());
  double* const own_slot = &slots_[slot * communicator_.rank()];
  own_slot[0] = static_cast<double>(mine.size());
  std::copy_n(mine.begin(), std::min(mine.size(), capacity_), own_slot + 1);
  communicator_.all_gather(slots_, idle_work_);
  numbers_ += slots_.size();
  ++collectives_;

  lengths_.resize(ranks());
  for (size_t r = 0; r < ranks(); ++r) lengths_[r] = static_cast<size_t>(slots_[r * slot]);
  const size_t total = std::accumulate(lengths_.begin(), lengths_.end(), size_t{0});
  if (total > most) return false;

  const size_t longest = std::ranges::max(lengths_);
  if (longest > capacity_) {
    if (mine.data() != all.data()) all.assign(mine.begin(), mine.end());
    const std::span earlier = std::span(lengths_).first(communicator_.rank());
    all.insert(all.begin(), std::accumulate(earlier.begin(), earlier.end(), size_t{0}), 0.0);
    all.resize(total);
    communicator_.all_gather(lengths_, all, idle_work_);
    numbers_ += total;
    ++collectives_;
  } else {
    all.clear();
    for (size_t r = 0; r < ranks(); ++r)
      all.insert(all.end(), &slots_[r * slot] + 1, &slots_[r * slot] + 1 + lengths_[r]);
  }
  fit_capacity(longest, total);
  return true;
}

// The capacity grows as soon as a message overflows, and shrinks at a periodic review once a burst
// is over. Sending much padding takes longer than a second collective, so for very long or uneven
// messages the capacity drops to its minimum. Every rank sees every length, so all decide alike.
void Exchange::fit_capacity(size_t longest, size_t total) {
  constexpr uint64_t memory = 128;       // calls between reviews
  constexpr size_t most_padding = 8192;  // doubles, summed over the ranks

  recent_longest_ = std::max(recent_longest_, longest);
  const bool review = ++calls_ % memory == 0;
  if (longest > capacity_ || review) capacity_ = std::max(kLeastCapacity, recent_longest_ * 3 / 2);
  const bool wasteful = capacity_ * ranks() > total + most_padding;
  if (wasteful) capacity_ = kLeastCapacity;
  if (review || wasteful) recent_longest_ = 0;
}

}  // namespace tightrope

// The exchange of messages, such as spikes, that the ranks make in each step.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/phase_clock.hpp"
#include "parallel/communicator.hpp"

namespace tightrope {

/// Gives every rank the messages of all ranks. A message is a list of doubles of any length. Each
/// rank has a slot of fixed size, so one MPI_Allgather usually suffices. A second collective
/// follows only if a message overflows its slot, and the slot size adapts to recent messages.
class Exchange {
 public:
  /// The time spent communicating is charged to Phase::exchange of `clock`, which must outlive this
  /// object.
  Exchange(const Communicator& communicator, PhaseClock& clock)
      : communicator_(communicator), clock_(clock) {}

  /// Collective. Returns all ranks' messages, concatenated in rank order. The result is valid until
  /// the next call, and only while `mine` is unchanged, since a single rank gets `mine` itself.
  std::span<const double> gather(std::span<const double> mine) {
    return gather_at_most(mine, SIZE_MAX).value_or(mine);
  }

  /// Like `gather`, but if the messages hold more than `most` numbers in all, no rank gets them.
  std::optional<std::span<const double>> gather_at_most(std::span<const double> mine, size_t most) {
    ++collectives_;
    if (ranks() > 1) return gather_from_all(mine, most);
    numbers_ += mine.size();
    return mine.size() <= most ? std::optional(mine) : std::nullopt;
  }

  /// Lets each later `gather` do this work while its messages travel. Open MPI's non-blocking
  /// gathers send to each rank in turn, so a job of many ranks keeps to the blocking ones.
  void work_while_waiting(IdleWork work) {
    if (ranks() <= kMostRanksToOverlap) idle_work_ = std::move(work);
  }

  const Communicator& communicator() const { return communicator_; }
  size_t ranks() const { return communicator_.size(); }

  // The cost so far: the number of collectives, and the bytes that each rank has received. A single
  // rank sends nothing, but still counts one collective for each `gather` and its message's bytes.
  uint64_t collectives() const { return collectives_; }
  uint64_t bytes() const { return numbers_ * sizeof(double); }

 private:
  static constexpr size_t kLeastCapacity = 7;  // with the length, a slot is then 64 bytes
  static constexpr size_t kMostRanksToOverlap = 32;

  std::optional<std::span<const double>> gather_from_all(std::span<const double> mine, size_t most);
  void fit_capacity(size_t longest);

  Communicator communicator_;
  PhaseClock& clock_;
  IdleWork idle_work_;
  size_t capacity_ = kLeastCapacity;  // doubles per slot; the same on all ranks
  size_t recent_longest_ = 0;         // the longest message since the capacity was last reviewed
  uint64_t calls_ = 0;
  uint64_t collectives_ = 0;
  uint64_t numbers_ = 0;  // doubles received, including padding
  std::vector<size_t> lengths_;
  std::vector<double> outgoing_;
  std::vector<double> incoming_;
  std::vector<double> messages_;
};

}  // namespace tightrope

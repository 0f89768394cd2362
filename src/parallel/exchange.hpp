// The exchange of messages, such as spikes, that the ranks make in each step.
#pragma once

#include <cstdint>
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
    if (ranks() == 1) return count_alone(mine);
    gather_from_all(mine, SIZE_MAX, messages_);
    return messages_;
  }

  /// Collective. Replaces this rank's message by what `gather` would return. If that has more than
  /// `most` numbers, every rank keeps its own message instead, and returns false.
  bool gather_in_place(std::vector<double>& message, size_t most) {
    if (ranks() == 1) return count_alone(message).size() <= most;
    return gather_from_all(message, most, message);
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

  std::span<const double> count_alone(std::span<const double> mine) {
    ++collectives_;
    numbers_ += mine.size();
    return mine;
  }
  bool gather_from_all(std::span<const double> mine, size_t most, std::vector<double>& all);
  void fit_capacity(size_t longest, size_t total);

  Communicator communicator_;
  PhaseClock& clock_;
  IdleWork idle_work_;
  size_t capacity_ = kLeastCapacity;  // doubles per slot; the same on all ranks
  size_t recent_longest_ = 0;         // the longest message since the capacity was last reviewed
  uint64_t calls_ = 0;
  uint64_t collectives_ = 0;
  uint64_t numbers_ = 0;  // doubles received, including padding
  std::vector<size_t> lengths_;
  std::vector<double> slots_;
  std::vector<double> messages_;
};

}  // namespace tightrope

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/phase_clock.hpp"
#include "parallel/communicator.hpp"

namespace tightrope {

/// Gives every rank the messages of all ranks, in one collective of fixed size.
/// A second one follows only if a message overflows, and then the size grows.
class Exchange {
 public:
  Exchange(const Communicator& communicator, PhaseClock& clock)
      : communicator_(communicator), clock_(clock) {}

  /// The messages in rank order. Valid until the next call, and while `mine` is unchanged.
  std::span<const double> gather(std::span<const double> mine) {
    ++collectives_;
    if (ranks() > 1) return gather_from_all(mine);
    numbers_ += mine.size();
    return mine;
  }

  size_t ranks() const { return communicator_.size(); }

  // What it has cost. On one rank these count the calls and the payload that more ranks would have.
  uint64_t collectives() const { return collectives_; }
  uint64_t bytes() const { return numbers_ * sizeof(double); }  // that each rank receives

 private:
  static constexpr size_t kLeastCapacity = 7;

  std::span<const double> gather_from_all(std::span<const double> mine);
  void fit_capacity(size_t longest);

  Communicator communicator_;
  PhaseClock& clock_;
  size_t capacity_ = kLeastCapacity;  // the same on all ranks, which all see every length
  size_t recent_longest_ = 0;
  uint64_t calls_ = 0;
  uint64_t collectives_ = 0;
  uint64_t numbers_ = 0;
  std::vector<size_t> lengths_;
  std::vector<double> outgoing_;
  std::vector<double> incoming_;
  std::vector<double> messages_;
};

}  // namespace tightrope

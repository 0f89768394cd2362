// Floyd's sampling without replacement, in memory that follows the picks and not the choices.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace tightrope {

/// Makes one set of distinct picks after another, from fewer than 2^32 choices.
class DistinctPicks {
 public:
  /// `typical` is about the number of picks in a set, and sets the size of a filter.
  DistinctPicks(size_t most_choices, size_t typical)
      : mask_(std::bit_ceil(std::min(most_choices, std::max(kLeastBits, 1024 * typical))) - 1),
        filter_(mask_ / 64 + 1) {}

  /// Fills `picks` with different numbers below `choices`. `draw(k, end)` must give a uniform
  /// number below `end` for the k-th of them.
  template <class Draw>
  void pick(size_t choices, std::span<uint32_t> picks, const Draw& draw) {
    uint64_t* const filter = filter_.data();
    const uint64_t mask = mask_;
    const auto word_of = [=](uint64_t choice) -> uint64_t& { return filter[(choice & mask) / 64]; };
    for (size_t k = 0; k < picks.size(); ++k) {
      const uint64_t last = choices - picks.size() + k;
      uint64_t choice = draw(k, last + 1);
      // Where several choices share a bit of the filter, the earlier picks settle it.
      if ((word_of(choice) >> choice % 64 & 1U) != 0 &&
          (last <= mask || std::ranges::count(picks.first(k), choice) > 0))
        choice = last;
      word_of(choice) |= uint64_t{1} << choice % 64;
      picks[k] = static_cast<uint32_t>(choice);
    }
    for (const uint32_t choice : picks) word_of(choice) = 0;
  }

 private:
  static constexpr size_t kLeastBits = size_t{1} << 16U;

  uint64_t mask_;
  std::vector<uint64_t> filter_;  // a bit for each pick, by its low bits; clear between sets
};

}  // namespace tightrope

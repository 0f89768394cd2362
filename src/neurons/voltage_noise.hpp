#pragma once

#include "core/large_vector.hpp"
#include "tightrope/parallel/partition.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// Neurons are updated and screened in blocks of this many, while they are in the cache.
constexpr size_t kBlock = 60 * kGroup;

/// Whether the arrays of so many neurons are too large to stay in the nearer caches.
constexpr bool outgrows_cache(size_t slots) { return slots > 16 * kBlock; }

/// A normal number for each slot and step. The kernel is fastest in long runs, so a small
/// population draws for several steps at a time.
class VoltageNoise {
 public:
  /// `origin` is the neuron that slot 0 stands for.
  VoltageNoise(const RandomStream& stream, size_t origin, size_t slots)
      : stream_(stream),
        origin_(origin),
        is_large_(outgrows_cache(slots)),
        steps_(steps_together(slots)),
        values_(steps_ * std::min(slots, kBlock)) {}

  /// Valid until the next call. In a large population it also fetches the block's part of `column`.
  const float* draw(Range block, uint64_t step, const double* column) {
    if (steps_ == 1 || step < first_step_ || step >= first_step_ + steps_) {
      first_step_ = step;
      stream_.fill_normal({(origin_ + block.first) / kGroup, step, block.size() / kGroup, steps_},
                          values_.data(), is_large_ ? column + block.first : nullptr);
    }
    return values_.data() + (step - first_step_) * block.size();
  }

  /// For a population that never draws.
  const float* zeros() const { return values_.data(); }

 private:
  static size_t steps_together(size_t slots) {
    constexpr size_t small = kBlock / 3;
    return slots == 0 || slots > small ? 1 : (small + slots - 1) / slots * kStepsTogether;
  }

  RandomStream stream_;
  size_t origin_;
  bool is_large_;  // for the cache
  size_t steps_;   // drawn together
  LargeVector<float> values_;
  uint64_t first_step_ = UINT64_MAX;
};

}  // namespace tightrope

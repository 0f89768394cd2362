// Implements the SIMD loops of the CandidatePicker. Highway compiles this file once for each
// instruction set, and all of them pick the same neurons.
#include "engine/exact/picking_loops.hpp"

#include "core/vector_targets.hpp"
#include "engine/exact/candidate_store.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/exact/picking_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "neurons/tiles-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE {

template <class LevelAt>
HWY_INLINE size_t find_above_as(Columns neurons, Groups groups, uint32_t* found,
                                const LevelAt& level_at) {
  // Branching on each group's result at once would hold up the loads of the next group.
  std::array<uint32_t, std::numeric_limits<Groups>::digits> above;
  Groups occupied = 0;
  for (; groups != 0; groups &= groups - 1) {
    const size_t group = std::countr_zero(groups);
    uint64_t bits = 0;
#pragma GCC unroll 2
    for (size_t offset = 0; offset < kGroup; offset += kTile * lanes()) {
      const size_t i = group * kGroup + offset;
      Masks masks;
      FOR_TILE(t) {
        const V end = load(neurons.own + i, t);
        const V start = hn::Sub(end, load(neurons.rise + i, t));
        masks[t] = hn::Gt(hn::Max(end, start), level_at(i + t * lanes()));
      }
      bits |= bits_of(masks) << offset;
    }
    above[group] = static_cast<uint32_t>(bits);
    occupied |= Groups{bits != 0} << group;
  }
  uint32_t* end = found;
  for (; occupied != 0; occupied &= occupied - 1) {
    const size_t group = std::countr_zero(occupied);
    for (uint32_t bits = above[group]; bits != 0; bits &= bits - 1)
      *end++ = static_cast<uint32_t>(group * kGroup + std::countr_zero(bits));
  }
  return end - found;
}

size_t find_above(Columns neurons, Levels levels, Groups groups, uint32_t* found) {
  const auto common = [&](size_t /*i*/) HWY_ATTR { return all(levels.common); };
  const auto by_slot = [&](size_t i) HWY_ATTR {
    return hn::PromoteTo(Doubles(), hn::LoadU(hn::Rebind<float, Doubles>(), levels.by_slot + i));
  };
  const auto by_length = [&](size_t i) HWY_ATTR {
    const V threshold = load(neurons.threshold + i, 0);
    const V lowered = hn::Sub(threshold, hn::Mul(all(kRounding), hn::Abs(threshold)));
    return hn::Add(lowered, hn::Mul(by_slot(i), load(levels.lengths + i, 0)));
  };
  if (levels.by_slot == nullptr) return find_above_as(neurons, groups, found, common);
  if (levels.lengths == nullptr) return find_above_as(neurons, groups, found, by_slot);
  return find_above_as(neurons, groups, found, by_length);
}

uint64_t find_passing(const double* own, const double* rise, Cutoffs cutoffs) {
  const auto is_passed = [&](size_t i) HWY_ATTR {
    const V last = load(own + i, 0);
    const V first = hn::Sub(last, hn::Mul(all(cutoffs.remaining), load(rise + i, 0)));
    return hn::Or(hn::Gt(first, all(cutoffs.first)), hn::Gt(last, all(cutoffs.last)));
  };
  uint64_t bits = 0;
#pragma GCC unroll 8
  for (size_t k = 0; k < kWordSlots; k += hn::MaxLanes(Doubles()))
    bits |= bits_of(is_passed(k)) << k;
  return bits;
}

}  // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope {

HWY_EXPORT(find_above);
HWY_EXPORT(find_passing);

size_t find_above(const Columns& neurons, const Levels& levels, Groups groups, uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(find_above)(neurons, levels, groups, found);
}

uint64_t find_passing(const double* own, const double* rise, const Cutoffs& cutoffs) {
  return HWY_DYNAMIC_DISPATCH(find_passing)(own, rise, cutoffs);
}

}  // namespace tightrope
#endif

// Implements the SIMD loops of the CandidatePicker. Highway compiles this file once for each
// instruction set, and all of them pick the same neurons.
#include "engine/exact/picking_loops.hpp"

#include "core/vector_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/exact/picking_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "neurons/tiles-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE {

template <class CutoffAt>
HWY_INLINE size_t find_above_as(Columns neurons, Groups groups, uint32_t* found,
                                const CutoffAt& cutoff_at) {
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
        masks[t] = hn::Gt(hn::Max(end, start), cutoff_at(i + t * lanes()));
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

size_t find_above(Columns neurons, double level, const float* cutoffs, Groups groups,
                  uint32_t* found) {
  if (cutoffs == nullptr)
    return find_above_as(neurons, groups, found, [&](size_t /*i*/) HWY_ATTR { return all(level); });
  return find_above_as(neurons, groups, found, [&](size_t i) HWY_ATTR {
    return hn::PromoteTo(Doubles(), hn::LoadU(hn::Rebind<float, Doubles>(), cutoffs + i));
  });
}

// The infinite threshold of a muted neuron or of padding makes the cutoff NaN, which nothing
// passes. The margin in every reach covers the rounding of the product.
size_t find_nearer(Columns neurons, const double* limits, const double* lengths, Groups groups,
                   uint32_t* found) {
  return find_above_as(neurons, groups, found, [&](size_t i) HWY_ATTR {
    const V threshold = load(neurons.threshold + i, 0);
    const V lowered = hn::Sub(threshold, hn::Mul(all(kCutoffMargin), hn::Abs(threshold)));
    return hn::Sub(lowered, hn::Mul(load(limits + i, 0), load(lengths + i, 0)));
  });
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
HWY_EXPORT(find_nearer);
HWY_EXPORT(find_passing);

size_t find_above(const Columns& neurons, double level, const float* cutoffs, Groups groups,
                  uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(find_above)(neurons, level, cutoffs, groups, found);
}

size_t find_nearer(const Columns& neurons, const double* limits, const double* lengths,
                   Groups groups, uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(find_nearer)(neurons, limits, lengths, groups, found);
}

uint64_t find_passing(const double* own, const double* rise, const Cutoffs& cutoffs) {
  return HWY_DYNAMIC_DISPATCH(find_passing)(own, rise, cutoffs);
}

}  // namespace tightrope
#endif

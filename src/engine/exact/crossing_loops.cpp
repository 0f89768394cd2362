// Implements the SIMD loops of the rule exact. Highway compiles this file once for each instruction
// set, and all of them give the same bits.
#include "engine/exact/crossing_loops.hpp"

#include "core/vector_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/exact/crossing_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "neurons/tiles-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE {

void find_near(Columns neurons, NearTest test, Range slots, std::vector<size_t>& found) {
  const std::array<V, 2> remaining{all(1 - test.from), all(1 - test.until)};
  select(slots, found, [&](size_t i) HWY_ATTR {
    Masks near;
    FOR_TILE(t) {
      const V rise = load(neurons.rise + i, t);
      const V threshold = load(neurons.threshold + i, t);
      const V short_of_end = hn::Min(hn::Mul(rise, remaining[0]), hn::Mul(rise, remaining[1]));
      const V gap = hn::Sub(threshold, hn::Sub(load(neurons.own + i, t), short_of_end));
      const V error = hn::Mul(hn::Add(hn::Abs(threshold), hn::Abs(rise)), all(kRounding));
      near[t] = hn::Lt(hn::Sub(gap, error), hn::Mul(all(test.limit), load(test.lengths + i, t)));
    }
    return near;
  });
}

/// The urgency of `first_crossing`, from the voltage at the end of the step and its rise in the
/// step.
HWY_INLINE V crossing_urgency(V voltage, V slope, V threshold, double remaining) {
  const V at_end = hn::Sub(voltage, threshold);
  const V at_once = fused(slope, all(-remaining), at_end);
  const V later = hn::IfThenElse(hn::Gt(at_end, all(0)), hn::Div(at_once, slope), all(-kInfinity));
  return hn::IfThenElse(hn::Gt(at_once, all(0)), at_once, later);
}

template <class Factors>
HWY_INLINE MostUrgent first_crossing_as(Columns neurons, Factors shared, Factors shared_rise,
                                        double remaining, Range slots) {
  return most_urgent(slots, [&](size_t i) HWY_ATTR {
    const Tile voltage = total_voltage(neurons.own, neurons, shared, i);
    const Tile slope = total_voltage(neurons.rise, neurons, shared_rise, i);
    Tile urgency;
    FOR_TILE(t)
    urgency[t] = crossing_urgency(voltage[t], slope[t], load(neurons.threshold + i, t), remaining);
    return urgency;
  });
}

MostUrgent first_crossing(const Columns& neurons, const Moment& now, Range slots) {
  if (now.shared.size() != 1)
    return first_crossing_as(neurons, now.shared, now.shared_rise, now.remaining, slots);
  return first_crossing_as(neurons, std::array{now.shared[0]}, std::array{now.shared_rise[0]},
                           now.remaining, slots);
}

// The tables are short, so this loop takes one vector at a time.
template <class Factors>
HWY_INLINE MostUrgent first_crossing_among_as(Columns neurons, const double* ids, Factors shared,
                                              Factors shared_rise, double remaining, size_t count) {
  const Doubles d;
  MostUrgent best;
  HWY_ALIGN std::array<double, kStretch> urgencies;
  for (size_t first = 0; first < count; first += kStretch) {
    const size_t size = std::min(kStretch, count - first);
    V top = all(-kInfinity);
    for (size_t k = 0; k < size; k += lanes()) {
      const size_t i = first + k;
      V voltage = load(neurons.own + i, 0);
      V slope = load(neurons.rise + i, 0);
      for (size_t j = 0; j < shared.size(); ++j) {
        const V entry = load(neurons.kernels + i + j * neurons.stride, 0);
        voltage = fused(entry, all(shared[j]), voltage);
        slope = fused(entry, all(shared_rise[j]), slope);
      }
      V urgency = crossing_urgency(voltage, slope, load(neurons.threshold + i, 0), remaining);
      if (size - k < lanes())
        urgency = hn::IfThenElse(hn::FirstN(d, size - k), urgency, all(-kInfinity));
      store(urgency, &urgencies[k], 0);
      top = hn::Max(urgency, top);
    }
    top = hn::MaxOfLanes(d, top);
    const double highest = hn::GetLane(top);
    if (highest == -kInfinity || highest < best.urgency) continue;
    uint64_t tied = 0;
    for (size_t k = 0; k < size; k += lanes())
      tied |= bits_of(hn::Eq(load(&urgencies[k], 0), top)) << k;
    for (; tied != 0; tied &= tied - 1) {
      const size_t slot = first + std::countr_zero(tied);
      if (highest > best.urgency || ids[slot] < ids[best.slot]) best = {highest, slot};
    }
  }
  return best;
}

MostUrgent first_crossing_among(const Columns& neurons, const double* ids, const Moment& now,
                                size_t count) {
  if (now.shared.size() != 1)
    return first_crossing_among_as(neurons, ids, now.shared, now.shared_rise, now.remaining, count);
  return first_crossing_among_as(neurons, ids, std::array{now.shared[0]},
                                 std::array{now.shared_rise[0]}, now.remaining, count);
}

}  // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope {

HWY_EXPORT(find_near);
HWY_EXPORT(first_crossing_among);
HWY_EXPORT(first_crossing);

void find_near(const Columns& neurons, const NearTest& test, Range slots,
               std::vector<size_t>& found) {
  HWY_DYNAMIC_DISPATCH(find_near)(neurons, test, slots, found);
}

MostUrgent first_crossing_among(const Columns& neurons, const double* ids, const Moment& now,
                                size_t count) {
  return HWY_DYNAMIC_DISPATCH(first_crossing_among)(neurons, ids, now, count);
}

MostUrgent first_crossing(const Columns& neurons, const Moment& now, Range slots) {
  return HWY_DYNAMIC_DISPATCH(first_crossing)(neurons, now, slots);
}

}  // namespace tightrope
#endif

// Implements the SIMD loops over neurons. Highway compiles this file once for each instruction set,
// and all of them give the same bits.
#include "neurons/vector_loops.hpp"

#include <array>
#include <bit>
#include <cstring>

#include "core/vector_targets.hpp"
#include "tightrope/random/random.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "neurons/vector_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/fused-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE {

constexpr size_t kMaxLanes = 8;
using Doubles = hn::CappedTag<double, kMaxLanes>;
using V = hn::Vec<Doubles>;
using Mask = hn::Mask<Doubles>;

HWY_INLINE size_t lanes() { return hn::Lanes(Doubles()); }
HWY_INLINE V all(double value) { return hn::Set(Doubles(), value); }

// The loops work on a tile of several SIMD vectors at a time. The vectors of a tile share one loop
// over dimensions or currents, and one branch.
constexpr size_t kTile = 4;
static_assert(kGroup % (kTile * kMaxLanes) == 0);
using Tile = std::array<V, kTile>;
using Masks = std::array<Mask, kTile>;

#define FOR_TILE(t) _Pragma("GCC unroll 4") for (size_t t = 0; (t) < kTile; ++(t))

HWY_INLINE V load(const double* from, size_t t) { return hn::LoadU(Doubles(), from + t * lanes()); }
HWY_INLINE void store(V value, double* to, size_t t) {
  hn::StoreU(value, Doubles(), to + t * lanes());
}

/// Returns own + Γᵀ·shared for the tile that starts at slot i.
template <class Factors>
HWY_INLINE Tile total_voltage(const double* own, const Columns& neurons, const Factors& shared,
                              size_t i) {
  Tile sum;
  FOR_TILE(t) sum[t] = load(own + i, t);
  const double* entries = neurons.kernels + i;
  for (const double factor : shared) {
    FOR_TILE(t) sum[t] = fused(load(entries, t), all(factor), sum[t]);
    entries += neurons.stride;
  }
  return sum;
}

HWY_INLINE V highest_of(const Tile& tile) {
  return hn::Max(hn::Max(tile[0], tile[1]), hn::Max(tile[2], tile[3]));
}

HWY_INLINE uint64_t bits_of(Mask mask) {
  std::array<uint8_t, 8> bytes{};
  hn::StoreMaskBits(Doubles(), mask, bytes.data());
  return bytes[0];
}

HWY_INLINE uint64_t bits_of(const Masks& masks) {
  uint64_t bits = 0;
  FOR_TILE(t) bits |= bits_of(masks[t]) << (t * lanes());
  return bits;
}

// Which slots a test selects is hard to predict, so the loops branch only once per kStretch slots.
constexpr size_t kStretch = 64;

/// Appends the slots that pass a test. `test(i)` returns the masks of the tile that starts at slot
/// i.
template <class Test>
HWY_INLINE void select(Range slots, std::vector<size_t>& found, const Test& test) {
  for (size_t first = slots.first; first < slots.end; first += kStretch) {
    uint64_t bits = 0;
    for (size_t i = first; i < std::min(first + kStretch, slots.end); i += kTile * lanes())
      bits |= bits_of(test(i)) << (i - first);
    for (; bits != 0; bits &= bits - 1) found.push_back(first + std::countr_zero(bits));
  }
}

/// Finds the highest urgency. `urgency(i)` returns the urgencies of the tile that starts at slot i.
template <class Urgency>
HWY_INLINE MostUrgent most_urgent(Range slots, const Urgency& urgency) {
  MostUrgent best;
  HWY_ALIGN std::array<double, kStretch> values;
  for (size_t first = slots.first; first < slots.end; first += kStretch) {
    const size_t count = std::min(kStretch, slots.end - first);
    V top = all(-kInfinity);
    for (size_t k = 0; k < count; k += kTile * lanes()) {
      const Tile tile = urgency(first + k);
      FOR_TILE(t) store(tile[t], &values[k], t);
      top = hn::Max(highest_of(tile), top);
    }
    if (hn::AllFalse(Doubles(), hn::Gt(top, all(best.urgency)))) continue;
    top = hn::MaxOfLanes(Doubles(), top);
    uint64_t bits = 0;
    for (size_t k = 0; k < count; k += kTile * lanes()) {
      Masks tied;
      FOR_TILE(t) tied[t] = hn::Eq(load(&values[k], t), top);
      bits |= bits_of(tied) << k;
    }
    if (bits != 0) best = {hn::GetLane(top), first + std::countr_zero(bits)};
  }
  return best;
}

/// Returns what the bias and the noise add in one step.
HWY_INLINE V bias_and_noise(const EulerStep& step, size_t offset, size_t t) {
  const auto noise = hn::LoadU(hn::Rebind<float, Doubles>(), step.noise + offset + t * lanes());
  return fused(hn::PromoteTo(Doubles(), noise), all(step.noise_scale), all(step.bias_step));
}

HWY_INLINE V load_counts(const uint8_t* from, size_t t) {
  const auto bytes = hn::LoadU(hn::Rebind<uint8_t, Doubles>(), from + t * lanes());
  return hn::PromoteTo(Doubles(), hn::PromoteTo(hn::Rebind<int32_t, Doubles>(), bytes));
}

template <bool WholePath, bool HasCurrents, bool HasCounts, bool HasLimits>
Groups integrate(const EulerStep& given_step, Range slots, const Cutoff& given_cutoff) {
  // With local copies, the compiler knows that the stores below cannot change these fields. The
  // other loops take their structs by value for the same reason.
  const EulerStep step = given_step;
  const Cutoff cutoff = given_cutoff;
  HWY_ALIGN std::array<double, kMaxLanes * std::numeric_limits<Groups>::digits> tops;
  V overall = all(-kInfinity);
  for (size_t group = 0; group < slots.size() / kGroup; ++group) {
    V top;
#pragma GCC unroll 2
    for (size_t offset = 0; offset < kGroup; offset += kTile * lanes()) {
      const size_t i = slots.first + group * kGroup + offset;
      Tile after;
      Tile highest;
      FOR_TILE(t) {
        highest[t] = load(step.own + i, t);
        if (HasCounts)
          highest[t] = fused(load_counts(step.counts + i, t), all(step.counted_weight), highest[t]);
        after[t] = fused(highest[t], all(step.retention), bias_and_noise(step, i - slots.first, t));
      }
      for (const Current current : step.currents.first(HasCurrents ? step.currents.size() : 0)) {
        FOR_TILE(t) {
          const V value = load(current.own + i, t);
          after[t] = fused(value, all(step.dt), after[t]);
          store(hn::Mul(value, all(current.retention)), current.own + i, t);
        }
      }
      FOR_TILE(t) {
        store(after[t], step.own + i, t);
        highest[t] = WholePath ? hn::Max(highest[t], after[t]) : after[t];
        if (HasLimits) highest[t] = hn::Sub(highest[t], load(cutoff.limits + i, t));
      }
      const V tile = highest_of(highest);
      top = offset == 0 ? tile : hn::Max(top, tile);
    }
    if (HasCounts) std::memset(step.counts + slots.first + group * kGroup, 0, kGroup);
    store(top, tops.data(), group);
    overall = hn::Max(overall, top);
  }
  const auto exceeds = [&](V top) HWY_ATTR {
    return !hn::AllFalse(Doubles(), hn::Gt(top, all(cutoff.level)));
  };
  if (!exceeds(overall)) return 0;
  Groups flagged = 0;
  for (size_t group = 0; group < slots.size() / kGroup; ++group)
    flagged |= Groups{exceeds(load(tops.data(), group))} << group;
  return flagged;
}

template <bool HasCurrents>
Integrator integrator_for(IntegratorNeeds needs) {
  if (needs.whole_path) return integrate<true, HasCurrents, false, false>;
  if (needs.counts)
    return needs.limits ? integrate<false, HasCurrents, true, true>
                        : integrate<false, HasCurrents, true, false>;
  return needs.limits ? integrate<false, HasCurrents, false, true>
                      : integrate<false, HasCurrents, false, false>;
}

Integrator choose_integrator(IntegratorNeeds needs) {
  return needs.currents ? integrator_for<true>(needs) : integrator_for<false>(needs);
}

void find_limits(Columns neurons, VectorView shared, Range slots, double* limits) {
  for (size_t i = slots.first; i < slots.end; i += kTile * lanes()) {
    Tile left;
    FOR_TILE(t) left[t] = load(neurons.threshold + i, t);
    for (size_t j = 0; j < shared.size(); ++j) {
      FOR_TILE(t)
      left[t] = fused(load(neurons.kernels + i + j * neurons.stride, t), all(-shared[j]), left[t]);
    }
    FOR_TILE(t) store(left[t], limits + i, t);
  }
}

// The step was after = retention·before + gain. This solves for after − before, and recovers the
// gain from the noise and from the currents, which have decayed since.
void find_rise(EulerStep step, size_t first, Groups groups, double* rise) {
  const V loss = all((1 - step.retention) / step.retention);
  for (; groups != 0; groups &= groups - 1) {
    const size_t start = std::countr_zero(groups) * kGroup;
#pragma GCC unroll 2
    for (size_t i = start; i < start + kGroup; i += kTile * lanes()) {
      Tile gain;
      FOR_TILE(t) gain[t] = bias_and_noise(step, i, t);
      for (const Current current : step.currents) {
        const V share = all(step.dt / current.retention);
        FOR_TILE(t) gain[t] = hn::Add(gain[t], hn::Mul(load(current.own + first + i, t), share));
      }
      FOR_TILE(t) {
        const V lost = hn::Mul(loss, hn::Sub(load(step.own + first + i, t), gain[t]));
        store(hn::Sub(gain[t], lost), rise + i, t);
      }
    }
  }
}

void raise_to_floor(double* own, const double* floor, Columns neurons, VectorView shared,
                    Range slots) {
  for (size_t i = slots.first; i < slots.end; i += kTile * lanes()) {
    const Tile voltage = total_voltage(own, neurons, shared, i);
    FOR_TILE(t) {
      const V lack = hn::Max(hn::Sub(load(floor + i, t), voltage[t]), all(0));
      store(hn::Add(load(own + i, t), lack), own + i, t);
    }
  }
}

void find_above(Columns neurons, Cutoff cutoff, Groups groups, std::vector<size_t>& found) {
  for (; groups != 0; groups &= groups - 1) {
    const size_t start = std::countr_zero(groups) * kGroup;
    uint64_t bits = 0;
#pragma GCC unroll 2
    for (size_t offset = 0; offset < kGroup; offset += kTile * lanes()) {
      const size_t i = start + offset;
      Masks above;
      FOR_TILE(t) {
        const V end = load(neurons.own + i, t);
        V highest = hn::Max(end, hn::Sub(end, load(neurons.rise + i, t)));
        if (cutoff.limits != nullptr) highest = hn::Sub(highest, load(cutoff.limits + i, t));
        above[t] = hn::Gt(highest, all(cutoff.level));
      }
      bits |= bits_of(above) << offset;
    }
    for (; bits != 0; bits &= bits - 1) found.push_back(start + std::countr_zero(bits));
  }
}

void find_over_threshold(Columns neurons, VectorView shared, Range slots,
                         std::vector<size_t>& found) {
  select(slots, found, [&](size_t i) HWY_ATTR {
    const Tile voltage = total_voltage(neurons.own, neurons, shared, i);
    Masks over;
    FOR_TILE(t) over[t] = hn::Gt(voltage[t], load(neurons.threshold + i, t));
    return over;
  });
}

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

// The urgency is summed in the same way as Neurons::voltage, so the winner is also the highest in a
// recording of the voltages.
MostUrgent highest_over_threshold(Columns neurons, VectorView shared, bool by_excess, Range slots) {
  return most_urgent(slots, [&](size_t i) HWY_ATTR {
    const Tile voltage = total_voltage(neurons.own, neurons, shared, i);
    Tile urgency;
    FOR_TILE(t) urgency[t] = load(neurons.own + i, t);
    for (size_t j = 0; j < shared.size(); ++j) {
      const double* entries = neurons.kernels + i + j * neurons.stride;
      FOR_TILE(t) urgency[t] = hn::Add(urgency[t], hn::Mul(load(entries, t), all(shared[j])));
    }
    FOR_TILE(t) {
      const V threshold = load(neurons.threshold + i, t);
      if (by_excess) urgency[t] = hn::Sub(urgency[t], threshold);
      urgency[t] = hn::IfThenElse(hn::Gt(voltage[t], threshold), urgency[t], all(-kInfinity));
    }
    return urgency;
  });
}

const char* vector_target() { return hwy::TargetName(HWY_TARGET); }

#undef FOR_TILE

}  // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope {

HWY_EXPORT(choose_integrator);
HWY_EXPORT(find_limits);
HWY_EXPORT(find_rise);
HWY_EXPORT(raise_to_floor);
HWY_EXPORT(find_above);
HWY_EXPORT(find_over_threshold);
HWY_EXPORT(find_near);
HWY_EXPORT(first_crossing_among);
HWY_EXPORT(first_crossing);
HWY_EXPORT(highest_over_threshold);
HWY_EXPORT(vector_target);

const char* vector_target() { return HWY_DYNAMIC_DISPATCH(vector_target)(); }

Integrator choose_integrator(IntegratorNeeds needs) {
  return HWY_DYNAMIC_DISPATCH(choose_integrator)(needs);
}

void find_limits(const Columns& neurons, VectorView shared, Range slots, double* limits) {
  HWY_DYNAMIC_DISPATCH(find_limits)(neurons, shared, slots, limits);
}

void find_rise(const EulerStep& step, size_t first, Groups groups, double* rise) {
  HWY_DYNAMIC_DISPATCH(find_rise)(step, first, groups, rise);
}

void raise_to_floor(double* own, const double* floor, const Columns& neurons, VectorView shared,
                    Range slots) {
  HWY_DYNAMIC_DISPATCH(raise_to_floor)(own, floor, neurons, shared, slots);
}

void find_above(const Columns& neurons, Cutoff cutoff, Groups groups, std::vector<size_t>& found) {
  HWY_DYNAMIC_DISPATCH(find_above)(neurons, cutoff, groups, found);
}

void find_over_threshold(const Columns& neurons, VectorView shared, Range slots,
                         std::vector<size_t>& found) {
  HWY_DYNAMIC_DISPATCH(find_over_threshold)(neurons, shared, slots, found);
}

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

MostUrgent highest_over_threshold(const Columns& neurons, VectorView shared, bool by_excess,
                                  Range slots) {
  return HWY_DYNAMIC_DISPATCH(highest_over_threshold)(neurons, shared, by_excess, slots);
}

}  // namespace tightrope
#endif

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

/// The urgency of `first_crossing`, from the voltage at the end of the step and its rise in the
/// step.
template <class Lanes>
HWY_INLINE Lanes crossing_urgency(Lanes voltage, Lanes slope, Lanes threshold, double remaining) {
  const hn::DFromV<Lanes> d;
  const Lanes at_end = hn::Sub(voltage, threshold);
  const Lanes at_once = fused(slope, hn::Set(d, -remaining), at_end);
  const Lanes later =
      hn::IfThenElse(hn::Gt(at_end, hn::Zero(d)), hn::Div(at_once, slope), hn::Set(d, -kInfinity));
  return hn::IfThenElse(hn::Gt(at_once, hn::Zero(d)), at_once, later);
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

Reached find_reached(const double* node, const Probe& probe, uint32_t among) {
  constexpr size_t vectors = kWays / hn::MaxLanes(Doubles());
  const size_t dimensions = probe.direction.size();
  std::array<V, vectors> excess;  // holds ‖d − ê‖² at first
  excess.fill(all(0));
  for (size_t j = 0; j < dimensions; ++j) {
    const V e = all(probe.direction[j]);
    const double* const low = node + (1 + j) * kWays;
    for (size_t t = 0; t < vectors; ++t) {
      const V closest = hn::Min(hn::Max(e, load(low, t)), load(low + dimensions * kWays, t));
      excess[t] = hn::Add(excess[t], hn::Mul(hn::Sub(e, closest), hn::Sub(e, closest)));
    }
  }
  uint64_t reached = 0;
  V most = all(0);
  for (size_t t = 0; t < vectors; ++t) {
    const V cosine = hn::Sub(all(1), hn::Mul(excess[t], all(0.5)));
    const V reach = hn::Add(hn::Mul(all(probe.length), cosine), all(probe.offset));
    excess[t] = hn::Sub(reach, load(node, t));
    const std::array<uint8_t, 8> wanted{static_cast<uint8_t>(among >> (t * lanes()))};
    const Mask is_reached =
        hn::And(hn::Ge(excess[t], all(0)), hn::LoadMaskBits(Doubles(), wanted.data()));
    reached |= bits_of(is_reached) << (t * lanes());
    most = hn::Max(most, hn::IfThenElseZero(is_reached, excess[t]));
  }
  most = hn::MaxOfLanes(Doubles(), most);
  uint64_t best = 0;
  for (size_t t = 0; t < vectors; ++t) best |= bits_of(hn::Eq(excess[t], most)) << (t * lanes());
  return {static_cast<uint32_t>(reached), static_cast<uint32_t>(std::countr_zero(best & reached))};
}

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

HWY_INLINE V distance_at(const Lines& lines, size_t row, double phase) {
  return fused(load(lines.slope + row, 0), all(phase), load(lines.start + row, 0));
}

/// Returns a bit for each of kRowPadding rows from `first` on, which is set if it passes a
/// test.
template <class Test>
HWY_INLINE uint64_t passing_rows(size_t first, const Test& test) {
  uint64_t bits = 0;
#pragma GCC unroll 8
  for (size_t k = 0; k < kRowPadding; k += hn::MaxLanes(Doubles()))
    bits |= bits_of(test(first + k)) << k;
  return bits;
}

/// Writes the rows below `count` that pass a test to `found`, in order, and returns their number.
template <class Test>
HWY_INLINE size_t list_passing_rows(size_t count, uint32_t* found, const Test& test) {
  uint32_t* end = found;
  for (size_t first = 0; first < count; first += kWordRows) {
    const size_t rows = std::min(kWordRows, count - first);
    uint64_t bits = 0;
    for (size_t k = 0; k < rows; k += kRowPadding) bits |= passing_rows(first + k, test) << k;
    for (bits &= UINT64_MAX >> (kWordRows - rows); bits != 0; bits &= bits - 1)
      *end++ = static_cast<uint32_t>(first + std::countr_zero(bits));
  }
  return end - found;
}

size_t find_near(Lines lines, double limit, double from, double until, uint32_t* found) {
  return list_passing_rows(lines.count, found, [&](size_t row) HWY_ATTR {
    return hn::Lt(hn::Min(distance_at(lines, row, from), distance_at(lines, row, until)),
                  all(limit));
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
  for (size_t k = 0; k < kWordRows; k += kRowPadding) bits |= passing_rows(k, is_passed) << k;
  return bits;
}

HWY_INLINE double urgency_of(const CandidateStore& store, size_t record, const Moment& now,
                             auto size) {
  const hn::CappedTag<double, 1> one;
  const Candidate candidate = store[record];
  const double* const kernel = store.kernel(record).data();
  auto voltage = hn::Set(one, candidate.own);
  auto slope = hn::Set(one, candidate.rise);
  for (size_t j = 0; j < size; ++j) {
    voltage = fused(hn::Set(one, kernel[j]), hn::Set(one, now.shared[j]), voltage);
    slope = fused(hn::Set(one, kernel[j]), hn::Set(one, now.shared_rise[j]), slope);
  }
  return hn::GetLane(
      crossing_urgency(voltage, slope, hn::Set(one, candidate.threshold), now.remaining));
}

// Within the stretch, the straight line between the two reaches bounds the part of e along every
// kernel of the cone.
HWY_INLINE FirstCandidate first_crossing_among_as(const Lines& lines, const CandidateStore& store,
                                                  const Moment& now, Stretch stretch, auto size) {
  const bool tests_start = stretch.first_reach >= lines.nearest;
  const bool tests_end = stretch.until > stretch.from && stretch.last_reach >= lines.nearest;
  FirstCandidate best;
  const auto is_reached_at_start = [&](size_t row) HWY_ATTR {
    return hn::Le(distance_at(lines, row, stretch.from), all(stretch.first_reach));
  };
  const auto is_reached_at_end = [&](size_t row) HWY_ATTR {
    return hn::Le(distance_at(lines, row, stretch.until), all(stretch.last_reach));
  };
  for (size_t base = 0; base < lines.count; base += kWordRows) {
    const size_t count = std::min(kWordRows, lines.count - base);
    uint64_t bits = 0;
    for (size_t k = 0; k < count; k += kRowPadding) {
      if (tests_start) bits |= passing_rows(base + k, is_reached_at_start) << k;
      if (tests_end) bits |= passing_rows(base + k, is_reached_at_end) << k;
    }
    for (bits &= UINT64_MAX >> (kWordRows - count); bits != 0; bits &= bits - 1, ++best.tested) {
      const uint32_t record = lines.record[base + std::countr_zero(bits)];
      const double urgency = urgency_of(store, record, now, size);
      if (urgency > best.urgency || (urgency == best.urgency && urgency > -kInfinity &&
                                     store[record].neuron < store[best.record].neuron))
        best = {urgency, record, best.tested};
    }
  }
  return best;
}

FirstCandidate first_crossing_among(const Lines& lines, const CandidateStore& store,
                                    const Moment& now, const Stretch& stretch) {
  return unrolled_to_four(now.shared.size(), [&](auto size) HWY_ATTR {
    return first_crossing_among_as(lines, store, now, stretch, size);
  });
}

MostUrgentRow first_crossing_in_rows(const CopiedRows& table, Path e, double remaining) {
  const CopiedRows rows = table;
  V most = all(-kInfinity);
  V second = most;
  V row = hn::Iota(Doubles(), 0);
  V best = row;
  for (size_t first = 0; first < rows.size; first += kRowPadding) {
#pragma GCC unroll 8
    for (size_t t = 0; t < kRowPadding / hn::MaxLanes(Doubles()); ++t) {
      const V kernel = load(rows.kernels() + first, t);
      const V urgency = crossing_urgency(fused(kernel, all(e.last), load(rows.own() + first, t)),
                                         fused(kernel, all(e.rise), load(rows.rises() + first, t)),
                                         load(rows.thresholds() + first, t), remaining);
      store(urgency, rows.urgencies() + first, t);
      best = hn::IfThenElse(hn::Gt(urgency, most), row, best);
      second = hn::Max(second, hn::Min(most, urgency));
      most = hn::Max(most, urgency);
      row = hn::Add(row, all(static_cast<double>(lanes())));
    }
  }
  const V top = hn::MaxOfLanes(Doubles(), most);
  const uint64_t bits = bits_of(hn::Eq(most, top));
  if (!std::has_single_bit(bits) || !hn::AllFalse(Doubles(), hn::Eq(second, top)))
    return {hn::GetLane(top), MostUrgentRow::kTied};
  std::array<double, kMaxLanes> best_rows;
  store(best, best_rows.data(), 0);
  return {hn::GetLane(top), static_cast<uint32_t>(best_rows[std::countr_zero(bits)])};
}

size_t find_admitted(const CopiedRows& table, const Window& window, uint32_t* found) {
  const CopiedRows rows = table;
  const V lowest = all(window.interval.lowest);
  const V highest = all(window.interval.highest);
  const V first_left = all(1 - window.from + kRounding);
  const V last_left = all(1 - window.until - kRounding);
  const auto is_admitted = [&](size_t row) HWY_ATTR {
    const V rise = load(rows.rises() + row, 0);
    const V threshold = load(rows.thresholds() + row, 0);
    const V kernel = load(rows.kernels() + row, 0);
    const V last =
        fused(hn::Abs(threshold), all(-kRounding), hn::Sub(threshold, load(rows.own() + row, 0)));
    const V gap = hn::Min(fused(first_left, rise, last), fused(last_left, rise, last));
    return hn::Lt(gap, hn::Max(hn::Mul(kernel, lowest), hn::Mul(kernel, highest)));
  };
  return list_passing_rows(rows.size, found, is_admitted);
}

RowLoops choose_row_loops() { return {first_crossing_in_rows, find_admitted}; }

}  // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope {

HWY_EXPORT(find_reached);
HWY_EXPORT(find_above);
HWY_EXPORT(find_near);
HWY_EXPORT(find_passing);
HWY_EXPORT(first_crossing_among);
HWY_EXPORT(choose_row_loops);
HWY_EXPORT(first_crossing);

Reached find_reached(const double* node, const Probe& probe, uint32_t among) {
  return HWY_DYNAMIC_DISPATCH(find_reached)(node, probe, among);
}

size_t find_above(const Columns& neurons, double level, const float* cutoffs, Groups groups,
                  uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(find_above)(neurons, level, cutoffs, groups, found);
}

size_t find_near(const Lines& lines, double limit, double from, double until, uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(find_near)(lines, limit, from, until, found);
}

uint64_t find_passing(const double* own, const double* rise, const Cutoffs& cutoffs) {
  return HWY_DYNAMIC_DISPATCH(find_passing)(own, rise, cutoffs);
}

FirstCandidate first_crossing_among(const Lines& lines, const CandidateStore& store,
                                    const Moment& now, const Stretch& stretch) {
  return HWY_DYNAMIC_DISPATCH(first_crossing_among)(lines, store, now, stretch);
}

RowLoops choose_row_loops() { return HWY_DYNAMIC_DISPATCH(choose_row_loops)(); }

MostUrgent first_crossing(const Columns& neurons, const Moment& now, Range slots) {
  return HWY_DYNAMIC_DISPATCH(first_crossing)(neurons, now, slots);
}

}  // namespace tightrope
#endif

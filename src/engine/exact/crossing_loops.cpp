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
    V reach = hn::Add(hn::Mul(all(probe.length), cosine), all(probe.rounding));
    if (probe.excess > 0)
      reach =
          hn::Sub(reach, hn::Mul(all(probe.excess), load(node + (1 + 2 * dimensions) * kWays, t)));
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

using Floats = hn::CappedTag<float, kRowPadding>;
using FloatVector = hn::Vec<Floats>;

HWY_INLINE FloatVector floats(double value) { return hn::Set(Floats(), static_cast<float>(value)); }

/// Reads the lines of a table, a vector at a time.
class LineReader {
 public:
  static constexpr size_t kWordRows = 64;  // the rows whose bits fill one word

  HWY_INLINE LineReader(const CandidateStore& store, const Lines& lines)
      : starts_(store.starts(lines.first_row)),
        slopes_(store.slopes(lines.first_row)),
        end_(padded_rows(lines.count)),
        origin_(lines.origin) {}

  /// Returns a bit for each of at most kWordRows rows from `first` on, which is set if the row's
  /// line is at or below `reach` at any of the phases.
  template <class... Phases>
  HWY_INLINE uint64_t reached(size_t first, double reach, Phases... phases) const {
    // Rounding keeps the order of two numbers, so a line that is reached stays so.
    const FloatVector level =
        hn::Clamp(floats(reach - origin_), floats(-kMostReach), floats(kMostReach));
    uint64_t bits = 0;
    for (size_t row = std::min(first + kWordRows, end_); row > first;) {
      row -= hn::MaxLanes(Floats());
      std::array<uint8_t, 8> bytes{};
      hn::StoreMaskBits(Floats(), hn::Le(least_distance(row, phases...), level), bytes.data());
      bits = (bits << hn::MaxLanes(Floats())) | bytes[0];
    }
    return bits;
  }

  /// Like `reached`, for the two ends of a stretch. Lines and reach are straight, so a line that is
  /// reached at neither is not reached between them.
  HWY_INLINE uint64_t reached(size_t first, const Stretch& stretch, double nearest) const {
    uint64_t bits = 0;
    if (stretch.first_reach >= nearest) bits = reached(first, stretch.first_reach, stretch.from);
    if (stretch.last_reach >= nearest && stretch.until > stretch.from)
      bits |= reached(first, stretch.last_reach, stretch.until);
    return bits;
  }

  /// Returns a row whose line is the nearest at a phase, or nearly so. The last bits of each
  /// distance give way to its row, so that one minimum finds both, in vectors of any width.
  HWY_INLINE size_t nearest_row(double phase) const {
    const hn::RebindToSigned<Floats> integers;
    const size_t end = std::min<size_t>(end_, 1U << 23U);  // a float has no more bits to give
    const auto row_bits = static_cast<int32_t>(std::bit_ceil(end) - 1);
    FloatVector least = floats(kUnreachable.start);
    auto rows = hn::Iota(integers, 0);
    for (size_t row = 0; row < end; row += hn::MaxLanes(Floats())) {
      const auto distance = hn::BitCast(integers, least_distance(row, phase));
      const auto marked = hn::Or(hn::AndNot(hn::Set(integers, row_bits), distance), rows);
      least = hn::Min(least, hn::BitCast(Floats(), marked));
      rows = hn::Add(rows, hn::Set(integers, hn::MaxLanes(Floats())));
    }
    return hn::GetLane(hn::BitCast(integers, hn::MinOfLanes(Floats(), least))) & row_bits;
  }

 private:
  HWY_INLINE FloatVector least_distance(size_t row, double phase) const {
    return fused(hn::LoadU(Floats(), slopes_ + row), floats(phase),
                 hn::LoadU(Floats(), starts_ + row));
  }
  HWY_INLINE FloatVector least_distance(size_t row, double from, double until) const {
    return hn::Min(least_distance(row, from), least_distance(row, until));
  }

  const float* starts_;
  const float* slopes_;
  size_t end_;
  double origin_;
};

size_t find_near(const CandidateStore& store, Lines lines, double limit, double from, double until,
                 uint32_t* found) {
  const LineReader reader(store, lines);
  uint32_t* end = found;
  for (size_t first = 0; first < lines.count; first += LineReader::kWordRows) {
    for (uint64_t bits = reader.reached(first, limit, from, until); bits != 0; bits &= bits - 1)
      *end++ = static_cast<uint32_t>(first + std::countr_zero(bits));
  }
  while (end > found && end[-1] >= lines.count) --end;
  return end - found;
}

/// Lets the candidate in a row of the store race the winner, with the arithmetic of the full scan.
/// Returns whether it wins, and then cuts the stretch to it. `Size` is the type of J that
/// `unrolled` gives.
template <class Size>
HWY_INLINE bool test_row(Race& race, size_t row, Stretch& stretch) {
  const size_t record = *race.store.records(row);
  const Candidate candidate = race.store[record];
  race.neurons.prefetch_voltage(candidate.neuron);
  ++race.tested;

  Size size{};
  if constexpr (std::is_same_v<Size, size_t>) size = race.neurons.dimensions();
  const hn::CappedTag<double, 1> one;
  const double* const kernel = race.store.kernel(record).data();
  auto voltage = hn::Set(one, candidate.own);
  auto slope = hn::Set(one, candidate.rise);
  for (size_t j = 0; j < size; ++j) {
    voltage = fused(hn::Set(one, kernel[j]), hn::Set(one, race.neurons.shared()[j]), voltage);
    slope = fused(hn::Set(one, kernel[j]), hn::Set(one, race.shared_rise[j]), slope);
  }
  const double urgency = hn::GetLane(
      crossing_urgency(voltage, slope, hn::Set(one, candidate.threshold), 1 - stretch.from));

  const bool wins = urgency > race.urgency || (urgency == race.urgency && urgency > -kInfinity &&
                                               candidate.neuron < race.store[race.winner].neuron);
  if (!wins) return false;
  race.urgency = urgency;
  race.winner = record;
  stretch.cut_to(urgency);
  return true;
}

/// Tests the rows that have a bit in `rows`, which count from `first`. Each new winner rules out
/// some of the rest.
template <class Size>
HWY_NOINLINE void test_rows(Race& race, const Lines& lines, size_t first, uint64_t rows,
                            Stretch& stretch) {
  while (rows != 0) {
    const bool wins =
        test_row<Size>(race, lines.first_row + first + std::countr_zero(rows), stretch);
    rows &= rows - 1;
    if (wins && (rows & (rows - 1)) != 0)
      rows &= LineReader(race.store, lines).reached(first, stretch, -kInfinity);
  }
}

// The line that is nearest when a rising reach first comes close is likely to be the winner's. So
// it is tested first, which leaves little of the stretch to the others.
template <class Size>
void enter_rows(Race& race, const Lines& lines, Stretch& stretch, double nearest) {
  const LineReader reader(race.store, lines);
  const size_t count = lines.count;
  race.lines_read += lines.count;
  size_t likeliest = SIZE_MAX;
  if (count > kRowPadding && stretch.last_reach >= nearest &&
      stretch.last_reach > stretch.first_reach) {
    likeliest = std::min(reader.nearest_row(stretch.phase_at(nearest)), count - 1);
    test_row<Size>(race, lines.first_row + likeliest, stretch);
  }
  for (size_t first = 0; first < count; first += LineReader::kWordRows) {
    uint64_t rows = reader.reached(first, stretch, nearest);
    if (likeliest - first < LineReader::kWordRows) rows &= ~(uint64_t{1} << (likeliest - first));
    if (rows != 0) test_rows<Size>(race, lines, first, rows, stretch);
  }
}

auto choose_enter_loop(size_t dimensions) {
  return unrolled_to_four(dimensions, [](auto size) { return &enter_rows<decltype(size)>; });
}

}  // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope {

HWY_EXPORT(find_reached);
HWY_EXPORT(find_near);
HWY_EXPORT(choose_enter_loop);
HWY_EXPORT(first_crossing);

Reached find_reached(const double* node, const Probe& probe, uint32_t among) {
  return HWY_DYNAMIC_DISPATCH(find_reached)(node, probe, among);
}

size_t find_near(const CandidateStore& store, const Lines& lines, double limit, double from,
                 double until, uint32_t* found) {
  return HWY_DYNAMIC_DISPATCH(find_near)(store, lines, limit, from, until, found);
}

Race::Race(const CandidateStore& candidates, const Neurons& own_neurons, VectorView rise)
    : store(candidates),
      neurons(own_neurons),
      shared_rise(rise),
      enter_loop(HWY_DYNAMIC_DISPATCH(choose_enter_loop)(neurons.dimensions())) {}

MostUrgent first_crossing(const Columns& neurons, const Moment& now, Range slots) {
  return HWY_DYNAMIC_DISPATCH(first_crossing)(neurons, now, slots);
}

}  // namespace tightrope
#endif

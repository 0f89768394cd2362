// What the SIMD loops over neurons share: tiles of vectors, and loops that select or rank slots.
// Highway includes this file once for each instruction set, so the include guard toggles.
#if defined(TIGHTROPE_TILES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIGHTROPE_TILES_INL
#undef TIGHTROPE_TILES_INL
#else
#define TIGHTROPE_TILES_INL
#endif

#include <array>
#include <bit>

#include "core/fused-inl.hpp"
#include "neurons/vector_loops.hpp"
#include "tightrope/random/random.hpp"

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

}  // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Philox and Box-Muller on vectors. Highway compiles this file once for each instruction set.
//
// A group of 32 numbers comes from 16 words, and those from 4 counters. Counter c gives its words 0
// and 1 to positions 2c and 2c + 1, and its words 2 and 3 to 8 + 2c and 8 + 2c + 1. The word at
// position i makes the numbers i and 16 + i.
//
// Only operations that IEEE 754 rounds alike everywhere are used, so every instruction set gives
// the same bits. Highway's own Log and Sin do not.
#include <algorithm>
#include <numbers>

#include "tightrope/random/random.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/noise_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/fused-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tightrope::HWY_NAMESPACE {

constexpr size_t kCounters = kWords / 4;

/// Words for `count` indices in each of `steps` steps, a row for each step.
struct Batch {
  uint64_t first;
  uint64_t step;
  size_t count;
  size_t steps;
};

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE

void fill_batch(const RandomStream& stream, Batch batch, uint32_t* out) {
  for (size_t row = 0; row < batch.steps; ++row, out += batch.count) {
    for (size_t c = 0; c < batch.count / 4; ++c) {
      const auto words = stream.words(static_cast<uint32_t>(batch.first / 4 + c), batch.step + row);
      uint32_t* pair = out + c / kCounters * kWords + c % kCounters * 2;
      std::copy_n(words.data(), 2, pair);
      std::copy_n(words.data() + 2, 2, pair + kWords / 2);
    }
  }
}

#else

using Words = hn::CappedTag<uint64_t, kCounters>;
using V = hn::Vec<Words>;

/// Each lane's halves change places. More of a processor's ports can do that than can shift.
HWY_INLINE V swapped(V lanes) {
  return hn::BitCast(Words(),
                     hn::Shuffle2301(hn::BitCast(hn::Repartition<uint32_t, Words>(), lanes)));
}

constexpr size_t kTogether = 3;  // as many groups as 16 registers hold

// Each word sits in the low half of a 64-bit lane, where one multiplication gives both halves of
// its product. Several groups go through the rounds together, to hide that product's latency:
// consecutive ones of one step, or the same one of consecutive steps.
template <size_t Groups, bool AcrossSteps>
HWY_INLINE void philox(const RandomStream::RoundKeys& keys, uint64_t counter, uint64_t step,
                       uint32_t* HWY_RESTRICT out, size_t stride) {
  const Words d;
  const hn::Repartition<uint32_t, Words> d32;
  const auto multiplier0 = hn::Set(d32, 0xD2511F53U);
  const auto multiplier1 = hn::Set(d32, 0xCD9E8D57U);
  for (size_t lane = 0; lane < kCounters; lane += hn::Lanes(d)) {
    std::array<std::array<V, 4>, Groups> state;
#pragma GCC unroll 4
    for (size_t g = 0; g < Groups; ++g) {
      const V index =
          hn::Add(hn::Set(d, counter + lane), hn::Iota(d, AcrossSteps ? 0 : g * kCounters));
      const uint64_t time = step + (AcrossSteps ? g : 0);
      state[g] = {index, hn::Zero(d), hn::Set(d, time), hn::Set(d, time >> 32U)};
    }
#pragma GCC unroll 7
    for (const auto& key : keys) {
      const V key0 = hn::BitCast(d, hn::Set(d32, key[0]));
      const V key1 = hn::BitCast(d, hn::Set(d32, key[1]));
#pragma GCC unroll 4
      for (auto& x : state) {
        const V product0 = hn::MulEven(hn::BitCast(d32, x[0]), multiplier0);
        const V product1 = hn::MulEven(hn::BitCast(d32, x[2]), multiplier1);
        x = {hn::Xor(swapped(product1), hn::Xor(x[1], key0)), product1,
             hn::Xor(swapped(product0), hn::Xor(x[3], key1)), product0};
      }
    }
#pragma GCC unroll 8
    for (size_t half = 0; half < 2 * Groups; ++half) {
      const V* pair = &state[half / 2][half % 2 * 2];
      const auto odd = hn::BitCast(d32, swapped(pair[1]));
      hn::StoreU(hn::OddEven(odd, hn::BitCast(d32, pair[0])), d32,
                 out + half / 2 * stride + half % 2 * kWords / 2 + 2 * lane);
    }
  }
}

void fill_batch(const RandomStream& stream, Batch batch, uint32_t* HWY_RESTRICT out) {
  const auto& keys = stream.round_keys();
  const auto [first, step, count, steps] = batch;
  size_t row = 0;
  for (; row + kTogether <= steps; row += kTogether) {
    for (size_t i = 0; i < count; i += kWords)
      philox<kTogether, true>(keys, (first + i) / 4, step + row, out + row * count + i, count);
  }
  for (; row < steps; ++row) {
    size_t i = 0;
    for (; i + kTogether * kWords <= count; i += kTogether * kWords)
      philox<kTogether, false>(keys, (first + i) / 4, step + row, out + row * count + i, kWords);
    for (; i < count; i += kWords)
      philox<1, false>(keys, (first + i) / 4, step + row, out + row * count + i, kWords);
  }
}

#endif

void fill_words(const RandomStream& stream, uint64_t first, uint64_t step, uint32_t* out,
                size_t count) {
  fill_batch(stream, {first, step, count, 1}, out);
}

using Floats = hn::CappedTag<float, kWords>;
using Ints = hn::RebindToSigned<Floats>;
using F = hn::Vec<Floats>;

// A word's low 20 bits are u·2²⁰, and its high 12 the direction. Where that leaves u coarse, in the
// tails beyond 4.4 SD, it gets a fraction from one more counter, and so reaches 8.6 SD.
constexpr int32_t kLevels = 1 << 20;
constexpr int32_t kCoarse = 64;

/// c₀ + x·(c₁ + x·(...)). The coefficients below are minimax fits, good to 7e-6 or better.
template <class... Rest>
HWY_INLINE F polynomial(F x, float c0, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return hn::Set(Floats(), c0);
  } else {
    return fused(x, polynomial(x, rest...), hn::Set(Floats(), c0));
  }
}

/// √(−2 ln u). With u = m·2^k and m in [√½, √2), −2 ln u = −k·ln 4 − 4·artanh s for
/// s = (m − 1)/(m + 1).
HWY_INLINE F radius(F level) {
  const Floats d;
  const Ints di;
  const auto one = hn::Set(d, 1);
  const auto root_half = hn::BitCast(di, hn::Set(d, std::numbers::sqrt2_v<float> / 2));
  const auto offset = hn::Sub(hn::BitCast(di, level), hn::Add(root_half, hn::Set(di, 20 << 23)));
  const auto mantissa = hn::Set(di, (1 << 23) - 1);
  const F m = hn::BitCast(d, hn::Add(hn::And(mantissa, offset), root_half));
  const F from_k = hn::Mul(hn::ConvertTo(d, hn::AndNot(mantissa, offset)),
                           hn::Set(d, -0x1p-22F * std::numbers::ln2_v<float>));
  const F s = hn::Div(hn::Sub(m, one), hn::Add(m, one));
  return hn::Sqrt(
      fused(s, polynomial(hn::Mul(s, s), -4.00000048F, -1.3330438F, -0.825950813F), from_k));
}

/// The word's top bit picks a half-plane, and the others an angle within ±π/2.
HWY_INLINE void turn(hn::Vec<Ints> word, F r, float* HWY_RESTRICT out) {
  const Floats d;
  const F angle = hn::Mul(hn::ConvertTo(d, hn::Add(word, word)), hn::Set(d, 0x1p-31F));
  const F square = hn::Mul(angle, angle);
  const F sine = polynomial(square, 1.57079101F, -0.645892842F, 0.0794343255F, -0.00433308242F);
  const F cosine = polynomial(square, 0.999993294F, -1.23348448F, 0.252580143F, -0.0190956575F);
  const F signed_r = hn::Xor(r, hn::And(hn::BitCast(d, word), hn::SignBit(d)));
  hn::StoreU(hn::Mul(signed_r, cosine), d, out);
  hn::StoreU(hn::Mul(hn::Mul(signed_r, angle), sine), d, out + kWords);
}

HWY_INLINE hn::Vec<Ints> load_word(const uint32_t* words) {
  return hn::BitCast(Ints(), hn::Load(hn::RebindToUnsigned<Floats>(), words));
}

HWY_INLINE hn::Vec<Ints> level_of(hn::Vec<Ints> word) {
  return hn::And(word, hn::Set(Ints(), kLevels - 1));
}

HWY_INLINE bool any_coarse(hn::Vec<Ints> levels) {
  return !hn::AllFalse(Ints(), hn::Lt(levels, hn::Set(Ints(), kCoarse)));
}

HWY_NOINLINE void refine_tails(const RandomStream& stream, Batch batch, const uint32_t* words,
                               float* radii) {
  const size_t lanes = hn::Lanes(Floats());
  for (size_t start = 0; start < batch.count * batch.steps; start += lanes) {
    if (!any_coarse(level_of(load_word(words + start)))) continue;
    for (size_t i = start; i < start + lanes; ++i) {
      const uint32_t level = words[i] % kLevels;
      if (level >= kCoarse) continue;
      const uint64_t index = uint64_t{1} << 63U | (batch.first + i % batch.count);
      const double fraction =
          (stream.words(index, batch.step + i / batch.count)[0] + 0.5) * 0x1p-32;
      radii[i] = hn::GetLane(radius(hn::Set(Floats(), static_cast<float>(level + fraction))));
    }
  }
}

/// Calls `body` with a group's start and an offset from it, for each vector of words. Several calls
/// make one stretch of code, whose long chains the compiler can interleave; the processor alone
/// does not look far enough ahead. For each word it fetches one number of `wanted`, if there are
/// any.
template <class Body>
HWY_INLINE void for_each_vector(size_t size, const double* wanted, const Body& body) {
  const size_t lanes = hn::Lanes(Floats());
  const size_t together = std::max<size_t>(4, kWords / lanes);  // whole groups
  size_t i = 0;
  for (; i + together * lanes <= size; i += together * lanes) {
    for (size_t k = 0; wanted != nullptr && k < together * lanes; k += 8)
      __builtin_prefetch(wanted + i + k);
#pragma GCC unroll 8
    for (size_t k = 0; k < together; ++k) body(i, k * lanes);
  }
  for (; i < size; i += lanes) body(i / kWords * kWords, i % kWords);
}

constexpr size_t kMostWords = 48 * kWords;  // in one batch

void draw_batch(const RandomStream& stream, Batch batch, float* HWY_RESTRICT out,
                const double* wanted) {
  const Floats d;
  HWY_ALIGN std::array<uint32_t, kMostWords> words;
  HWY_ALIGN std::array<float, kMostWords> radii;
  const size_t size = batch.count * batch.steps;
  fill_batch(stream, batch, words.data());
  auto lowest = hn::Set(Ints(), kLevels);
  for_each_vector(size, wanted, [&](size_t group, size_t offset) HWY_ATTR {
    const auto level = level_of(load_word(&words[group + offset]));
    lowest = hn::Min(lowest, level);
    hn::Store(radius(hn::Add(hn::ConvertTo(d, level), hn::Set(d, 0.5F))), d,
              &radii[group + offset]);
  });
  if (any_coarse(lowest)) refine_tails(stream, batch, words.data(), radii.data());
  for_each_vector(size, wanted == nullptr ? nullptr : wanted + size,
                  [&](size_t group, size_t offset) HWY_ATTR {
                    turn(load_word(&words[group + offset]), hn::Load(d, &radii[group + offset]),
                         out + 2 * group + offset + offset / kWords * kWords);
                  });
}

void fill_normal(const RandomStream& stream, uint64_t first, uint64_t step, float* out,
                 size_t count, size_t steps, const double* wanted) {
  const size_t words = count / 2;  // of a step
  if (words * steps <= kMostWords)
    return draw_batch(stream, {first / 2, step, words, steps}, out, wanted);
  for (size_t row = 0; row < steps; ++row) {
    for (size_t done = 0; done < words; done += kMostWords) {
      draw_batch(stream, {first / 2 + done, step + row, std::min(kMostWords, words - done), 1},
                 out + row * count + 2 * done, nullptr);
    }
  }
}

}  // namespace tightrope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tightrope {

HWY_EXPORT(fill_words);
HWY_EXPORT(fill_normal);

void RandomStream::fill_words(uint64_t first, uint64_t step, std::span<uint32_t> out) const {
  HWY_DYNAMIC_DISPATCH(fill_words)(*this, first, step, out.data(), out.size());
}

void RandomStream::fill_normal(uint64_t first, uint64_t step, std::span<float> out, size_t steps,
                               const double* wanted) const {
  HWY_DYNAMIC_DISPATCH(fill_normal)
  (*this, first, step, out.data(), out.size() / steps, steps, wanted);
}

}  // namespace tightrope
#endif

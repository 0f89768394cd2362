#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace tightrope {

/// What a stream is drawn for. The values enter the random numbers, so they never change.
enum class Purpose : uint32_t {
  kernels = 1,
  voltage_noise = 2,
  poisson_spikes = 3,
  input = 4,
  sensory_noise = 5,
  initial_voltage = 6,
  weight_noise = 7,
  wiring = 8,
  failures = 9,
  poisson_input = 10,
  dilution = 11,
};

/// Numbers are made in groups of this many, whatever the width of the processor's vectors.
constexpr size_t kGroup = 32;
constexpr size_t kWords = kGroup / 2;  // the random words that a group takes
/// Beyond this index the vector kernels' numbers repeat.
constexpr uint64_t kMostIndices = uint64_t{1} << 35U;

constexpr size_t whole_groups(size_t count) { return (count + kGroup - 1) / kGroup * kGroup; }

/// A batch is fastest with a multiple of this many steps, or else of groups.
constexpr size_t kStepsTogether = 6;

/// Some groups in each of some steps. They lie one after another, a row for each step.
struct Batch {
  uint64_t first_group;
  uint64_t step;
  size_t groups;
  size_t steps;
};

/// Counter-based random numbers: Philox4x32 with the 7 rounds that pass BigCrush (Salmon et al.
/// 2011). Each is a function of the stream, an index and a step, so it does not matter which rank
/// draws it.
class RandomStream {
 public:
  /// `part` tells apart streams of one purpose, such as those of two populations.
  RandomStream(uint64_t seed, Purpose purpose, uint32_t trial = 0, uint32_t part = 0);

  /// Philox's four words for one counter.
  std::array<uint32_t, 4> words(uint64_t index, uint64_t step) const;

  /// Two numbers, uniform in (0, 1) with 52 random bits each.
  std::array<double, 2> uniform_pair(uint64_t index, uint64_t step) const;

  /// Random words for the indices first, first + 1, ..., by a vector kernel.
  /// `first` and the size of `out` are multiples of kWords.
  void fill_words(uint64_t first, uint64_t step, std::span<uint32_t> out) const;

  /// Standard normal numbers for the indices first, first + 1, ..., by a vector kernel.
  /// `first` and the size of `out` are multiples of kGroup.
  void fill_normal(uint64_t first, uint64_t step, std::span<float> out) const {
    fill_normal({first / kGroup, step, out.size() / kGroup, 1}, out.data(), nullptr);
  }

  /// The same numbers. Meanwhile as many from `wanted` on, unless it is null, come into the cache.
  void fill_normal(const Batch& batch, float* out, const double* wanted) const;

  /// One of those numbers, at the cost of a group.
  double normal(uint64_t index, uint64_t step = 0) const;

  using RoundKeys = std::array<std::array<uint32_t, 2>, 7>;
  const RoundKeys& round_keys() const { return keys_; }

 private:
  RoundKeys keys_{};
};

}  // namespace tightrope

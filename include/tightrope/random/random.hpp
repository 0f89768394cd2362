// Random numbers that are the same on any number of ranks. A model needs only Purpose, the
// constructor of RandomStream, and its functions `uniform_pair` and `normal`.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace tightrope {

/// What a stream is used for. Streams of different purposes are independent. The values are part of
/// the generator's key, so changing one would change every result.
enum class Purpose : uint32_t {
  kernels = 1,
  voltage_noise = 2,
  poisson_spikes = 3,
  input = 4,  // the Ornstein-Uhlenbeck input
  sensory_noise = 5,
  initial_voltage = 6,
  weight_noise = 7,
  wiring = 8,
  failures = 9,
  poisson_input = 10,  // the spikes of PoissonPools
  dilution = 11,       // the sources that Projection::in_degree picks
};

/// Normal numbers are made in groups of this many, whatever the width of the processor's vectors. A
/// rank's arrays of neurons are padded to whole groups as well.
constexpr size_t kGroup = 32;
constexpr size_t kWords = kGroup / 2;  // the 32-bit random words that one group uses

/// Beyond this index the numbers of `fill_normal` repeat, so it limits the size of a network.
constexpr uint64_t kMostIndices = uint64_t{1} << 35U;

/// Rounds a count up to a multiple of kGroup.
constexpr size_t whole_groups(size_t count) { return (count + kGroup - 1) / kGroup * kGroup; }

/// A Batch is drawn fastest if its number of steps, or else of groups, is a multiple of this.
constexpr size_t kStepsTogether = 6;

/// A request for the normal numbers of consecutive groups in consecutive steps. The output has a
/// row of groups·kGroup numbers for each step.
struct Batch {
  uint64_t first_group;  // the first index, divided by kGroup
  uint64_t step;         // the first step
  size_t groups;
  size_t steps;
};

/// Counter-based random numbers: Philox4x32 with the 7 rounds that pass BigCrush (Salmon et al.
/// 2011). A stream has no changing state, and is cheap to copy. Each number is a function of the
/// stream, an index and a step, so it does not matter which rank draws it, or when. The index is
/// usually a neuron, and the step may be any second coordinate.
///
/// The functions below all draw on the same random bits, so use only one kind of number from a
/// stream.
class RandomStream {
 public:
  /// Leave `trial` at 0 for what all trials share, such as kernels, and give Network::trial for
  /// noise. `part` tells apart streams of one purpose, such as those of two populations.
  RandomStream(uint64_t seed, Purpose purpose, uint32_t trial = 0, uint32_t part = 0);

  /// Returns four uniform 32-bit words, Philox's output for this index and step.
  std::array<uint32_t, 4> words(uint64_t index, uint64_t step) const;

  /// Returns two independent numbers, uniform in (0, 1) with 52 random bits each.
  std::array<double, 2> uniform_pair(uint64_t index, uint64_t step) const;

  /// Fills `out` with the random words of the indices first, first + 1, ..., using SIMD
  /// instructions. `first` and the size of `out` must be multiples of kWords.
  void fill_words(uint64_t first, uint64_t step, std::span<uint32_t> out) const;

  /// Fills `out` with the standard normal numbers of the indices first, first + 1, ..., using SIMD
  /// instructions. `first` and the size of `out` must be multiples of kGroup.
  void fill_normal(uint64_t first, uint64_t step, std::span<float> out) const {
    fill_normal({first / kGroup, step, out.size() / kGroup, 1}, out.data(), nullptr);
  }

  /// Writes the same normal numbers for a whole batch. Unless `wanted` is null, it also prefetches
  /// the array that starts there, about one double for each number, for the caller to use next.
  void fill_normal(const Batch& batch, float* out, const double* wanted) const;

  /// Returns the one number that `fill_normal` gives for this index. It costs as much as a group.
  double normal(uint64_t index, uint64_t step = 0) const;

  /// The key of each Philox round, which the SIMD implementation reads.
  using RoundKeys = std::array<std::array<uint32_t, 2>, 7>;
  const RoundKeys& round_keys() const { return keys_; }

 private:
  RoundKeys keys_{};
};

}  // namespace tightrope

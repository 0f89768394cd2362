// Implements RandomStream's keys and its single draws. The vector loops are in noise_kernel.cpp.
#include "tightrope/random/random.hpp"

#include <Random123/philox.h>

namespace tightrope {
namespace {

uint32_t low(uint64_t value) { return static_cast<uint32_t>(value); }
uint32_t high(uint64_t value) { return static_cast<uint32_t>(value >> 32U); }

}  // namespace

RandomStream::RandomStream(uint64_t seed, Purpose purpose, uint32_t trial, uint32_t part) {
  // One Philox call hashes the seed, purpose, trial and part into the stream's key. The keys of all
  // rounds are stored for the vector loops.
  const auto mixed = r123::Philox4x32()({{static_cast<uint32_t>(purpose), trial, part, 0}},
                                        {{low(seed), high(seed)}});
  for (uint32_t round = 0; round < keys_.size(); ++round) {
    keys_[round] = {mixed[0] + round * PHILOX_W32_0, mixed[1] + round * PHILOX_W32_1};
  }
}

std::array<uint32_t, 4> RandomStream::words(uint64_t index, uint64_t step) const {
  const auto out = r123::Philox4x32_R<std::tuple_size_v<RoundKeys>>()(
      {{low(index), high(index), low(step), high(step)}}, {{keys_[0][0], keys_[0][1]}});
  return {out[0], out[1], out[2], out[3]};
}

std::array<double, 2> RandomStream::uniform_pair(uint64_t index, uint64_t step) const {
  const auto uniform = [](uint64_t upper, uint64_t lower) {
    return (static_cast<double>((upper << 32U | lower) >> 12U) + 0.5) * 0x1p-52;
  };
  const auto bits = words(index, step);
  return {uniform(bits[0], bits[1]), uniform(bits[2], bits[3])};
}

double RandomStream::normal(uint64_t index, uint64_t step) const {
  std::array<float, kGroup> group{};
  fill_normal(index / kGroup * kGroup, step, group);
  return group[index % kGroup];
}

}  // namespace tightrope

// Draws each target's sources for DilutedPairs, and sorts the synapses into rows by source.
#include "synapses/dilution.hpp"

#include <bit>
#include <numeric>
#include <utility>

namespace tightrope {

DilutedPairs::DilutedPairs(const Network& network, const Projection& projection, Range local,
                           bool with_autapses)
    : local_(local),
      degree_(projection.in_degree.value()),
      recurrent_(projection.source == projection.target),
      choices_(network.populations[projection.source].size - (recurrent_ ? 1 : 0)),
      stream_(network.seed, Purpose::dilution, 0,
              static_cast<uint32_t>(projection.source << 16U | projection.target)),
      words_((2 * degree_ + kWords - 1) / kWords * kWords),
      sources_(degree_ + (recurrent_ && with_autapses ? 1 : 0)),
      is_drawn_(choices_ / 64 + 1),
      starts_(network.populations[projection.source].size + 1) {
  for (size_t target = local.first; target < local.end; ++target) {
    for (const uint32_t source : draw_sources(target)) ++starts_[source + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

// If synapses were written straight to their rows, each write would miss the cache and the TLB. So
// they are collected in a buffer for each block of rows, which is written out when it is full.
void DilutedPairs::fill(PetscInt* columns) {
  struct Pair {
    uint32_t source;
    uint32_t column;
  };
  constexpr int most_block_bits = 9;
  constexpr size_t buffered_share = 64;  // the buffers together hold 1/64 of the synapses
  const size_t rows = starts_.size() - 1;
  const int shift = std::max(0, static_cast<int>(std::bit_width(rows)) - most_block_bits);
  const size_t blocks = (rows >> shift) + 1;
  const size_t capacity = starts_.back() / buffered_share / blocks + 1;
  LargeVector<Pair> buffers(blocks * capacity);
  std::vector<uint32_t> waiting(blocks);
  LargeVector<PetscInt> ends = starts_;

  const auto empty_buffer = [&](size_t block) {
    for (const Pair pair :
         std::span(buffers).subspan(block * capacity, std::exchange(waiting[block], 0)))
      columns[ends[pair.source]++] = static_cast<PetscInt>(pair.column);
  };
  for (size_t target = local_.first; target < local_.end; ++target) {
    for (const uint32_t source : draw_sources(target)) {
      const size_t block = source >> shift;
      Pair* place = &buffers[block * capacity + waiting[block]];
      *place = {source, static_cast<uint32_t>(target - local_.first)};
      __builtin_prefetch(place + 8, 1);
      if (++waiting[block] == capacity) empty_buffer(block);
    }
  }
  for (size_t block = 0; block < blocks; ++block) empty_buffer(block);
}

// Floyd's sampling without replacement. Each pick takes 64 random bits, since with 32 some of a
// billion sources would be a quarter more likely than others.
std::span<const uint32_t> DilutedPairs::draw_sources(size_t target) {
  stream_.fill_words(0, target, words_);
  const size_t degree = degree_;
  const uint64_t first_last = choices_ - degree;
  const uint32_t* words = words_.data();
  uint64_t* is_drawn = is_drawn_.data();
  uint32_t* sources = sources_.data();
  for (size_t k = 0; k < degree; ++k) {
    const uint64_t last = first_last + k;
    uint64_t pick = (words[2 * k] * (last + 1) + (words[2 * k + 1] * (last + 1) >> 32U)) >> 32U;
    if ((is_drawn[pick / 64] >> pick % 64 & 1U) != 0) pick = last;
    is_drawn[pick / 64] |= uint64_t{1} << pick % 64;
    sources[k] = static_cast<uint32_t>(pick);
  }
  const size_t skipped = recurrent_ ? target : SIZE_MAX;
  for (size_t k = 0; k < degree; ++k) {
    is_drawn[sources[k] / 64] = 0;
    sources[k] += sources[k] >= skipped ? 1 : 0;
  }
  if (sources_.size() > degree) sources_.back() = static_cast<uint32_t>(target);
  return sources_;
}

}  // namespace tightrope

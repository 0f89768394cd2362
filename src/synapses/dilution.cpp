// Draws each target's sources for DilutedPairs, and sorts the synapses into rows by source.
#include "synapses/dilution.hpp"

#include <bit>
#include <numeric>
#include <utility>

namespace tightrope {

RowGroups diluted_groups(const Network& network, const Projection& projection, size_t targets) {
  return {network.populations[projection.source].size, targets,
          static_cast<double>(targets) * static_cast<double>(projection.in_degree.value())};
}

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
      picks_(choices_, degree_),
      groups_(diluted_groups(network, projection, local.size())),
      starts_(groups_.count(network.populations[projection.source].size) + 1) {
  const RowGroups groups = groups_;
  for (size_t target = local.first; target < local.end; ++target) {
    for (const uint32_t source : draw_sources(target)) ++starts_[groups.group_of(source) + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

// If synapses were written straight to their rows, each write would miss the cache and the TLB. So
// they are collected in a buffer for each block of rows, which is written out when it is full.
void DilutedPairs::fill(PetscInt* columns) {
  struct Pair {
    uint32_t group;
    PetscInt column;
  };
  const RowGroups groups = groups_;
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
      columns[ends[pair.group]++] = pair.column;
  };
  for (size_t target = local_.first; target < local_.end; ++target) {
    for (const uint32_t source : draw_sources(target)) {
      const auto group = static_cast<uint32_t>(groups.group_of(source));
      const size_t block = group >> shift;
      Pair* place = &buffers[block * capacity + waiting[block]];
      *place = {group, groups.offset_of(source) + static_cast<PetscInt>(target - local_.first)};
      __builtin_prefetch(place + 8, 1);
      if (++waiting[block] == capacity) empty_buffer(block);
    }
  }
  for (size_t block = 0; block < blocks; ++block) empty_buffer(block);
  groups.sort(starts_, columns);
}

// Each pick takes 64 random bits, since with 32 some of a
// billion sources would be a quarter more likely than others.
std::span<const uint32_t> DilutedPairs::draw_sources(size_t target) {
  stream_.fill_words(0, target, words_);
  const std::span others(sources_.data(), degree_);
  picks_.pick(choices_, others, [words = words_.data()](size_t k, uint64_t end) {
    return (words[2 * k] * end + (words[2 * k + 1] * end >> 32U)) >> 32U;
  });
  const size_t skipped = recurrent_ ? target : SIZE_MAX;
  for (uint32_t& source : others) source += source >= skipped ? 1 : 0;
  if (sources_.size() > degree_) sources_.back() = static_cast<uint32_t>(target);
  return sources_;
}

}  // namespace tightrope

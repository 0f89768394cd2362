// Sorts a rank's neurons by cone, and implements the two ways to pick candidates among them.
#include "engine/exact/candidate_picker.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "engine/exact/picking_loops.hpp"

namespace tightrope {
namespace {

constexpr size_t kLookAhead = 24;  // the neurons whose memory is fetched ahead of their turn

/// Returns a float that is at most `value`, and close to it.
float rounded_down(double value) {
  constexpr double largest = std::numeric_limits<float>::max();
  if (value < -largest / 2) return -std::numeric_limits<float>::infinity();
  const double within = std::min(value, largest);
  return static_cast<float>(within - 0x1p-22 * std::abs(within) -
                            std::numeric_limits<float>::min());
}

/// Returns a bit for each of at most kWordSlots slots, which is set if it passes a cutoff.
uint64_t sift(std::span<const uint32_t> slots, const double* own, const double* rise,
              const Cutoffs& cutoffs) {
  const bool are_consecutive = slots.size() == kWordSlots && slots.back() - slots[0] < kWordSlots;
  if (are_consecutive) return find_passing(own + slots[0], rise + slots[0], cutoffs);
  // Without a branch or a store, the processor can wait for the memory of many neurons at once.
  uint64_t passed = 0;
  for (size_t k = 0; k < slots.size(); ++k)
    passed |= uint64_t{cutoffs.is_passed(own[slots[k]], rise[slots[k]])} << k;
  return passed;
}

}  // namespace

CandidatePicker::CandidatePicker(const Neurons& neurons, ConeTree& tree)
    : neurons_(neurons),
      tree_(tree),
      layout_(neurons.dimensions()),
      cones_(neurons.slots().end),
      members_(neurons.local().size()),
      starts_(tree.cones() + 1),
      extents_(tree.cones()),
      parts_((neurons.slots().end + kBlock - 1) / kBlock),
      copies_(neurons.slots().end * copy_size(neurons.dimensions())),
      twins_(parts_.size(), SIZE_MAX),
      cutoffs_(tree.cones()),
      block_cutoffs_(kBlock),
      found_(kBlock) {
  const Range slots{neurons.slot_of(neurons.local().first), neurons.slot_of(neurons.local().end)};
  admit(tree, slots);
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<size_t> ends = starts_;
  for (size_t slot = slots.first; slot < slots.end; ++slot)
    members_[ends[cones_[slot]]++] = static_cast<uint32_t>(slot);
  keep_lengths_if_needed(slots);
}

// Fills in all that is known of the slots, blocks and cones. `starts_` gets the sizes of the cones.
void CandidatePicker::admit(ConeTree& tree, Range slots) {
  Vector kernel(neurons_.dimensions());
  size_t twin = slots.first;
  for (size_t slot = slots.first; slot < slots.end; ++slot) {
    const double threshold = neurons_.threshold(slot);
    bool is_alike = threshold == neurons_.threshold(twin);
    for (size_t j = 0; j < kernel.size(); ++j) {
      kernel[j] = neurons_.kernel(slot, j);
      is_alike = is_alike && kernel[j] == neurons_.kernel(twin, j);
    }
    if (!copies_.empty()) {
      double* const copy = &copies_[slot * (1 + kernel.size())];
      copy[0] = threshold;
      std::ranges::copy(kernel, copy + 1);
    }
    if (!is_alike) twin = slot;
    if ((slot + 1) % kBlock == 0) twins_[slot / kBlock] = twin;

    const auto [cone, length] = tree.admit(kernel);
    cones_[slot] = static_cast<uint16_t>(cone);
    ++starts_[cone + 1];
    extents_[cone].include(threshold, length);

    std::vector<Part>& parts = parts_[slot / kBlock];
    if (parts.size() > kFewCones) continue;
    auto part = std::ranges::find(parts, cone, &Part::cone);
    if (part == parts.end()) part = parts.insert(part, {cone, {}});
    part->extent.include(threshold, length);
  }
  for (std::vector<Part>& parts : parts_) {
    if (parts.size() > kFewCones) parts = std::vector<Part>();
  }
}

void CandidatePicker::keep_lengths_if_needed(Range slots) {
  size_t unequal = 0;
  for (size_t cone = 0; cone < extents_.size(); ++cone)
    unequal +=
        extents_[cone].shortest < (1 - kLikeLengths) * extents_[cone].longest ? members(cone) : 0;
  // A few neurons that pass their cone's cutoff in vain cost less than a cutoff for every neuron.
  if (16 * unequal <= slots.size()) return;
  block_limits_.resize(kBlock);
  lengths_.resize(neurons_.slots().end);
  Vector kernel;
  for (size_t slot = slots.first; slot < slots.end; ++slot) {
    kernel.clear();
    neurons_.append_kernel(slot, kernel);
    lengths_[slot] = tree_.length_of(squared_norm(kernel));
  }
}

inline void CandidatePicker::Extent::include(double threshold, double length) {
  nearest_at_rest = std::min(nearest_at_rest, threshold / length);
  shortest = std::min(shortest, length);
  longest = std::max(longest, length);
}

double CandidatePicker::Extent::cutoff(double limit) const {
  if (nearest_at_rest == kInfinity || limit == -kInfinity) return kInfinity;
  const double gap =
      nearest_at_rest - limit - kCutoffMargin * (std::abs(nearest_at_rest) + std::abs(limit));
  return gap * (gap > 0 ? shortest : longest);
}

double CandidatePicker::Extent::just_inside(double distance) const {
  return distance - 2 * kCutoffMargin * (std::abs(nearest_at_rest) + std::abs(distance));
}

void CandidatePicker::start_step(VectorView limits) {
  message_.clear();
  limits_ = limits;
  for (size_t cone = 0; cone < limits.size(); ++cone)
    cutoffs_[cone] = rounded_down(extents_[cone].cutoff(limits[cone]));
}

double CandidatePicker::cutoff_of(size_t block) const {
  double cutoff = parts_[block].empty() ? -kInfinity : kInfinity;
  for (const auto& [cone, extent] : parts_[block])
    cutoff = std::min(cutoff, extent.cutoff(limits_[cone]));
  return cutoff;
}

// Looks up a number for each slot of a block. The memory would be idle meanwhile, so this also
// fetches the next block's cones, and the place where its rises will be written.
template <class Number>
void CandidatePicker::look_up_by_cone(Range block, VectorView next_rise, const Number* by_cone,
                                      Number* by_slot) const {
  constexpr size_t line = 8;  // the doubles in a cache line
  const uint16_t* const cones = cones_.data() + block.first;
  const size_t ahead = std::min(kBlock, cones_.size() - block.end);
  for (size_t group = 0; group < block.size(); group += kGroup) {
    __builtin_prefetch(cones + group + ahead);
    if (group < next_rise.size()) {
      for (size_t i = 0; i < kGroup; i += line) __builtin_prefetch(&next_rise[group + i], 1);
    }
#pragma GCC unroll 32
    for (size_t i = group; i < group + kGroup; ++i) by_slot[i] = by_cone[cones[i]];
  }
}

// Gives each neuron the cutoff of its cone, or its own.
size_t CandidatePicker::find_in_crowded(const UpdatedBlock& block, const Columns& columns,
                                        VectorView next_rise) {
  if (lengths_.empty()) {
    look_up_by_cone(block.slots, next_rise, cutoffs_.data(), block_cutoffs_.data());
    return find_above(columns, -kInfinity, block_cutoffs_.data(), block.flagged, found_.data());
  }
  look_up_by_cone(block.slots, next_rise, limits_.data(), block_limits_.data());
  return find_nearer(columns, block_limits_.data(), &lengths_[block.slots.first], block.flagged,
                     found_.data());
}

// The neurons first meet a cutoff, and `finish_blocks` tests the distance of those that pass. If
// the block's cutoff has ruled out most groups, it serves for single neurons too. That reads only
// their own parts and rises, which are in the cache.
void CandidatePicker::pick_near(const UpdatedBlock& block, VectorView rise) {
  if (waiting_.size() >= kLookAhead) finish_blocks();
  const size_t first = block.slots.first;
  const Columns columns = neurons_.columns(rise.data(), first);
  const bool is_crowded = 2 * kGroup * std::popcount(block.flagged) > block.slots.size();
  const size_t count =
      is_crowded ? find_in_crowded(block, columns, rise.subspan(block.slots.size()))
                 : find_above(columns, block.cutoff, nullptr, block.flagged, found_.data());
  for (const size_t i : std::span(found_).first(count)) {
    if (!neurons_.local().contains(neurons_.neuron_at(first + i))) continue;  // padding
    const size_t twin = twin_of(first + i);
    waiting_.push_back({first + i, twin, rise[i]});
    if (waiting_.size() <= kLookAhead) prefetch(twin);
  }
}

// Every waiting neuron is written, and one that is too distant is overwritten by the next. Without
// [[likely]] GCC uses a conditional move, and each record has to wait for the last one's distance.
void CandidatePicker::finish_blocks() {
  double* record = layout_.extend(message_, waiting_.size());
  unrolled_to_four(neurons_.dimensions(), [&](auto size) {
    for (size_t k = 0; k < waiting_.size(); ++k) {
      if (k + kLookAhead < waiting_.size()) prefetch(waiting_[k + kLookAhead].twin);
      const Candidate candidate = write(record, waiting_[k], cones_[waiting_[k].twin], size);
      if (candidate.least_distance(0) < limits_[candidate.cone]) [[likely]]
        record += layout_.record_size();
    }
  });
  message_.resize(record - message_.data());
  waiting_.clear();
}

// Starts to fetch a neuron's threshold and kernel.
inline void CandidatePicker::prefetch(size_t slot) const {
  const Columns columns = neurons_.columns(nullptr, slot);
  const size_t size = 1 + neurons_.dimensions();
  __builtin_prefetch(copies_.empty() ? columns.threshold : &copies_[slot * size]);
  __builtin_prefetch(copies_.empty() ? columns.kernels : &copies_[(slot + 1) * size - 1]);
  __asm__ volatile("");  // GCC would drop a function that only prefetches
}

inline Candidate CandidatePicker::write(double* record, const Waiting& neuron, size_t cone,
                                        auto size) const {
  const bool has_copy = copy_size(size) > 0;
  const double* copy = has_copy ? &copies_[neuron.twin * (1 + size)] : nullptr;
  const std::span<double> kernel(record + CandidateLayout::kHeaderSize, size);
  double square = 0;
  for (size_t j = 0; j < size; ++j) {
    const double entry = has_copy ? copy[1 + j] : neurons_.kernel(neuron.twin, j);
    kernel[j] = entry;
    square += entry * entry;
  }
  const double threshold =
      has_copy && !neurons_.any_muted() ? copy[0] : neurons_.threshold(neuron.twin);
  const Candidate candidate{neurons_.neuron_at(neuron.slot),
                            cone,
                            neurons_.columns().own[neuron.slot],
                            neuron.rise,
                            threshold,
                            1 / tree_.length_of(square)};
  CandidateStore::write(record, candidate);
  return candidate;
}

void CandidatePicker::pick(size_t slot, double rise) {
  write(layout_.extend(message_, 1), {slot, twin_of(slot), rise}, cones_[slot],
        neurons_.dimensions());
}

// One pass keeps the neurons that are within the limit so far. Whenever they grow too many, the
// limit moves in to the nearest `count`. Neurons that tie at the limit are all left out.
void CandidatePicker::pick_nearest(size_t cone, size_t count, double farthest, double from,
                                   const double* rise) {
  struct Near {
    double first;  // the distance at `from`
    double last;   // the distance at the end of the step
    size_t slot;
  };
  std::vector<Near> near;
  Vector record(layout_.record_size());
  Near limit{farthest, farthest, 0};
  const auto move_limit_in = [&] {
    if (near.size() <= count) return;
    for (double Near::*const end : {&Near::first, &Near::last}) {
      const auto beyond = near.begin() + static_cast<ptrdiff_t>(count);
      std::ranges::nth_element(near, beyond, {}, end);
      const double distance = (*beyond).*end;
      // If the nearest neurons all tie, the whole cone may do so, as when a run starts. A cutoff
      // has a margin, so each of them would get the slow test unless the limit stays just inside.
      const double inside = extents_[cone].just_inside(distance);
      const bool all_tie = std::ranges::min(std::span(near).first(count), {}, end).*end > inside;
      limit.*end = std::min(limit.*end, all_tie ? inside : distance);
    }
    std::erase_if(near,
                  [&](const Near& n) { return n.first >= limit.first && n.last >= limit.last; });
  };
  const double* const own = neurons_.columns().own;
  const auto slots = std::span(members_).subspan(starts_[cone], members(cone));
  Cutoffs cutoffs{1 - from, extents_[cone].cutoff(farthest), extents_[cone].cutoff(farthest)};
  for (size_t first = 0; first < slots.size(); first += kWordSlots) {
    const std::span batch = slots.subspan(first, std::min(kWordSlots, slots.size() - first));
    uint64_t passed = sift(batch, own, rise, cutoffs);
    for (uint64_t left = passed; left != 0; left &= left - 1)
      prefetch(twin_of(batch[std::countr_zero(left)]));
    for (; passed != 0; passed &= passed - 1) {
      const size_t slot = batch[std::countr_zero(passed)];
      const Candidate neuron =
          write(record.data(), {slot, twin_of(slot), rise[slot]}, cone, neurons_.dimensions());
      const Near distances{neuron.distance_at(from), neuron.distance_at(1), slot};
      if (distances.first < limit.first || distances.last < limit.last) near.push_back(distances);
    }
    if (near.size() < 3 * count) continue;
    move_limit_in();
    cutoffs = {1 - from, extents_[cone].cutoff(limit.first), extents_[cone].cutoff(limit.last)};
  }
  move_limit_in();
  CandidateStore::write(layout_.extend(message_, 1), {kLimitRecord, cone, limit.first, limit.last});
  for (const Near& neuron : near) pick(neuron.slot, rise[neuron.slot]);
}

}  // namespace tightrope

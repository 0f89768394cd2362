// Implements the two tests of the Sieve: a quick one for each block, and a full one in batches.
#include "engine/exact/sieve.hpp"

namespace tightrope {
namespace {

constexpr size_t kMostHeld = 32;

bool are_alike(const Neurons& neurons, size_t a, size_t b) {
  for (size_t j = 0; j < neurons.dimensions(); ++j) {
    if (neurons.kernel(a, j) != neurons.kernel(b, j)) return false;
  }
  return neurons.threshold(a) == neurons.threshold(b);
}

}  // namespace

Sieve::Sieve(const EulerUpdate& update, size_t most)
    : update_(update),
      neurons_(update.neurons()),
      block_rise_(kBlock),
      copies_(neurons_.dimensions()),
      most_numbers_(std::min(most, neurons_.slots().end) * copies_.layout().record_size()) {
  size_t twin = 0;
  for (size_t first = 0; first < neurons_.slots().end; first += kBlock) {
    for (size_t slot = first; slot < std::min(first + kBlock, neurons_.slots().end); ++slot) {
      if (!are_alike(neurons_, twin, slot)) twin = slot;
    }
    twins_.push_back(twin);
  }
}

void Sieve::take(const UpdatedBlock& block, const SearchWindow& window) {
  if (is_full()) return;
  const size_t first = block.slots.first;
  const bool crowded = 2 * kGroup * std::popcount(block.flagged) > block.slots.size();
  const Columns neurons = neurons_.columns(block_rise_.data(), first);
  block.for_each_run([&](Range slots) {
    const Range run{slots.first - first, slots.end - first};
    update_.find_rise(slots, &block_rise_[run.first]);
    if (crowded) return find_within_reach(neurons, window, run, found_);
    find_above(neurons, block.cutoff, run, found_);
  });
  hold_found(first, block_rise_.data(), window);
}

void Sieve::take_all(VectorView rise, const SearchWindow& window) {
  for (size_t first = 0; first < rise.size() && !is_full(); first += kBlock) {
    find_within_reach(neurons_.columns(&rise[first], first), window,
                      {0, std::min(kBlock, rise.size() - first)}, found_);
    hold_found(first, &rise[first], window);
  }
}

void Sieve::hold_found(size_t first, const double* rise, const SearchWindow& window) {
  if (held_.size() >= kMostHeld) sift(window);
  const Columns neurons = neurons_.columns(rise, first);
  const size_t twin = twins_[first / kBlock];
  const bool all_alike = twin <= first && !neurons_.any_muted();
  for (const size_t i : found_) {
    held_.push_back({first + i, neurons.own[i], neurons.rise[i]});
    sources_.push_back(all_alike ? twin : first + i);
    if (all_alike) continue;
    __builtin_prefetch(neurons.threshold + i);
    __builtin_prefetch(neurons.kernels + i);
  }
  found_.clear();
}

void Sieve::sift(const SearchWindow& window) {
  copies_.copy(neurons_.columns(), sources_);
  for (size_t i = 0; i < held_.size(); ++i) {
    copies_.at(Candidates::kLabel, i) = static_cast<double>(neurons_.neuron_at(held_[i].slot));
    copies_.at(Candidates::kOwn, i) = held_[i].own;
    copies_.at(Candidates::kRise, i) = held_[i].rise;
  }
  find_within_reach(copies_.columns(), window, copies_.slots(), passed_);
  copies_.pack(passed_, message_);
  passed_.clear();
  held_.clear();
  sources_.clear();
}

std::optional<VectorView> Sieve::message(const SearchWindow& window) {
  sift(window);
  return is_full() ? std::nullopt : std::optional<VectorView>(message_);
}

void Sieve::clear() {
  held_.clear();
  sources_.clear();
  message_.clear();
}

}  // namespace tightrope

#include "tightrope/engine/candidates.hpp"

namespace tightrope {
namespace {

constexpr size_t kMostHeld = 128;

}  // namespace

// The padding keeps the finite numbers of earlier neurons, and a threshold that none reaches.
void Candidates::resize(size_t size) {
  size_ = size;
  if (size >= stride_) {
    stride_ = whole_groups(size + size / 8) + kGroup;
    table_.assign(fields_ * stride_, 0);
  }
  for (size_t i = size; i < whole_groups(size); ++i) at(kThreshold, i) = kInfinity;
}

void Candidates::copy(const Columns& neurons, std::span<const size_t> slots) {
  resize(slots.size());
  const size_t stride = stride_;
  unrolled(fields_ - kKernel, [&](auto dimensions) {
    double* out = table_.data();
    for (const size_t slot : slots) {
      out[kLabel * stride] = static_cast<double>(static_cast<int64_t>(slot));
      out[kOwn * stride] = neurons.own[slot];
      if (neurons.rise != nullptr) out[kRise * stride] = neurons.rise[slot];
      out[kThreshold * stride] = neurons.threshold[slot];
      for (size_t j = 0; j < dimensions; ++j)
        out[(kKernel + j) * stride] = neurons.kernels[slot + j * neurons.stride];
      ++out;
    }
  });
}

void Candidates::pack(std::span<const size_t> slots, size_t origin, Vector& message) const {
  message.resize(message.size() + slots.size() * fields_);
  double* out = message.data() + message.size() - slots.size() * fields_;
  for (const size_t slot : slots) {
    for (size_t field = 0; field < fields_; ++field) out[field] = at(field, slot);
    out[kLabel] += static_cast<double>(origin);
    out += fields_;
  }
}

void Candidates::unpack(VectorView message) {
  resize(message.size() / fields_);
  for (size_t field = 0; field < fields_; ++field) {
    for (size_t i = 0; i < size_; ++i) at(field, i) = message[i * fields_ + field];
  }
}

void Sieve::take(const Block& block, const Outlook& outlook) {
  if (is_full()) return;
  const size_t first = block.slots.first;
  const bool crowded = 2 * kGroup * std::popcount(block.hot) > block.slots.size();
  const Columns neurons = neurons_.columns(block_rise_.data(), first);
  block.for_each_run([&](Range slots) {
    const Range run{slots.first - first, slots.end - first};
    neurons_.find_rise(slots, &block_rise_[run.first]);
    if (crowded) return find_within_reach(neurons, outlook, run, found_);
    find_above(neurons, block.cutoff, run, found_);
  });
  hold_found(first, block_rise_.data(), outlook);
}

void Sieve::take_all(VectorView rise, const Outlook& outlook) {
  for (size_t first = 0; first < rise.size() && !is_full(); first += kBlock) {
    find_within_reach(neurons_.columns(&rise[first], first), outlook,
                      {0, std::min(kBlock, rise.size() - first)}, found_);
    hold_found(first, &rise[first], outlook);
  }
}

void Sieve::hold_found(size_t first, const double* rise, const Outlook& outlook) {
  for (const size_t slot : found_) {
    held_.push_back(first + slot);
    held_rise_.push_back(rise[slot]);
  }
  found_.clear();
  if (held_.size() >= kMostHeld) sift(outlook);
}

void Sieve::sift(const Outlook& outlook) {
  copies_.copy(neurons_.columns(), held_);
  for (size_t i = 0; i < held_.size(); ++i) copies_.at(Candidates::kRise, i) = held_rise_[i];
  find_within_reach(copies_.columns(), outlook, copies_.slots(), found_);
  copies_.pack(found_, neurons_.neuron_at(0), message_);
  found_.clear();
  held_.clear();
  held_rise_.clear();
}

std::optional<VectorView> Sieve::message(const Outlook& outlook) {
  sift(outlook);
  return is_full() ? std::nullopt : std::optional<VectorView>(message_);
}

void Sieve::clear() {
  held_.clear();
  held_rise_.clear();
  message_.clear();
}

}  // namespace tightrope

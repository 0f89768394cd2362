// Copies neurons into a Candidates table, and converts between the table and messages.
#include "engine/exact/candidates.hpp"

#include "tightrope/random/random.hpp"

namespace tightrope {

// Padding slots get an infinite threshold. Their other fields keep old values, which are finite.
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
      out[kRise * stride] = neurons.rise != nullptr ? neurons.rise[slot] : 0;
      out[kThreshold * stride] = neurons.threshold[slot];
      for (size_t j = 0; j < dimensions; ++j)
        out[(kKernel + j) * stride] = neurons.kernels[slot + j * neurons.stride];
      ++out;
    }
  });
}

void Candidates::pack(std::span<const size_t> slots, Vector& message) const {
  double* record = layout_.extend(message, slots.size());
  for (const size_t slot : slots) {
    layout_.write(record, {at(kLabel, slot), at(kOwn, slot), at(kRise, slot), at(kThreshold, slot)},
                  [&](size_t j) { return at(kKernel + j, slot); });
    record += layout_.record_size();
  }
}

void Candidates::unpack(VectorView message) {
  resize(message.size() / layout_.record_size());
  size_t slot = 0;
  layout_.for_each(message, [&](const Header& header, VectorView kernel) {
    at(kLabel, slot) = header.label;
    at(kOwn, slot) = header.own;
    at(kRise, slot) = header.rise;
    at(kThreshold, slot) = header.threshold;
    for (size_t j = 0; j < kernel.size(); ++j) at(kKernel + j, slot) = kernel[j];
    ++slot;
  });
}

}  // namespace tightrope

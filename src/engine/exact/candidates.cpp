#include "engine/exact/candidates.hpp"

#include "tightrope/random/random.hpp"

namespace tightrope {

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
      out[kRise * stride] = neurons.rise != nullptr ? neurons.rise[slot] : 0;
      out[kThreshold * stride] = neurons.threshold[slot];
      for (size_t j = 0; j < dimensions; ++j)
        out[(kKernel + j) * stride] = neurons.kernels[slot + j * neurons.stride];
      ++out;
    }
  });
}

void Candidates::pack(std::span<const size_t> slots, Vector& message) const {
  message.resize(message.size() + slots.size() * fields_);
  double* out = message.data() + message.size() - slots.size() * fields_;
  for (const size_t slot : slots) {
    for (size_t field = 0; field < fields_; ++field) out[field] = at(field, slot);
    out += fields_;
  }
}

void Candidates::unpack(VectorView message) {
  resize(message.size() / fields_);
  for (size_t field = 0; field < fields_; ++field) {
    for (size_t i = 0; i < size_; ++i) at(field, i) = message[i * fields_ + field];
  }
}

}  // namespace tightrope

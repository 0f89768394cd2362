#pragma once

#include "core/large_vector.hpp"
#include "neurons/spike_message.hpp"
#include "neurons/vector_kernels.hpp"

namespace tightrope {

/// Copies of some neurons, as columns for the vector kernels.
class Candidates {
 public:
  enum Field : size_t { kLabel, kOwn, kRise, kThreshold, kKernel };

  /// The same fields, as they travel between ranks.
  struct Header {
    double label;
    double own;
    double rise;
    double threshold;
  };
  using Layout = MessageLayout<Header>;

  explicit Candidates(size_t dimensions) : layout_(dimensions), fields_(kKernel + dimensions) {}

  /// Becomes some of those neurons, labelled with their slots. A missing rise counts as 0.
  void copy(const Columns& neurons, std::span<const size_t> slots);

  /// Appends the fields of some to a message.
  void pack(std::span<const size_t> slots, Vector& message) const;

  /// Becomes the neurons of a message.
  void unpack(VectorView message);

  const Layout& layout() const { return layout_; }
  size_t size() const { return size_; }
  Range slots() const { return {0, size_}; }
  double& at(size_t field, size_t slot) { return table_[field * stride_ + slot]; }
  double at(size_t field, size_t slot) const { return table_[field * stride_ + slot]; }
  size_t label(size_t slot) const {
    return static_cast<size_t>(static_cast<int64_t>(at(kLabel, slot)));
  }
  Columns columns() const {
    const auto column = [&](size_t field) { return table_.data() + field * stride_; };
    return {column(kOwn), column(kRise), column(kThreshold), column(kKernel), stride_};
  }

 private:
  void resize(size_t size);

  Layout layout_;
  size_t fields_;
  size_t size_ = 0;
  size_t stride_ = 0;
  LargeVector<double> table_;
};

}  // namespace tightrope

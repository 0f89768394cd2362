// A table of copies of the neurons that may fire soon, for the candidate search of the rule exact.
#pragma once

#include "core/large_vector.hpp"
#include "neurons/spike_message.hpp"
#include "neurons/vector_loops.hpp"

namespace tightrope {

/// Copies of some neurons, stored as columns for the vector loops. A slot is a row of this table.
class Candidates {
 public:
  /// The columns. The label identifies the original, by its id or by its slot in the table that it
  /// was copied from. The others are as in Columns, and entry j of the kernel is in kKernel + j.
  enum Field : size_t { kLabel, kOwn, kRise, kThreshold, kKernel };

  /// The fields before the kernel, as they are sent between ranks.
  struct Header {
    double label;
    double own;
    double rise;
    double threshold;
  };
  using Layout = MessageLayout<Header>;

  explicit Candidates(size_t dimensions) : layout_(dimensions), fields_(kKernel + dimensions) {}

  /// Replaces the contents with the given slots of `neurons`, each labelled with its slot there. If
  /// `neurons.rise` is null, the rises are 0.
  void copy(const Columns& neurons, std::span<const size_t> slots);

  /// Appends a record for each of the given slots to a message.
  void pack(std::span<const size_t> slots, Vector& message) const;

  /// Replaces the contents with the neurons of a message.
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

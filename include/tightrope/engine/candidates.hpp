#pragma once

#include "tightrope/neurons/neurons.hpp"

namespace tightrope {

/// Copies of some neurons, as columns for the vector kernels.
class Candidates {
 public:
  enum Field : size_t { kLabel, kOwn, kRise, kThreshold, kKernel };

  explicit Candidates(size_t dimensions) : fields_(kKernel + dimensions) {}

  /// Becomes some of those neurons, labelled with their slots. A missing rise is left unset.
  void copy(const Columns& neurons, std::span<const size_t> slots);

  /// Appends the fields of some to a message, with `origin` added to their labels.
  void pack(std::span<const size_t> slots, size_t origin, Vector& message) const;

  /// Becomes the neurons of a message.
  void unpack(VectorView message);

  size_t fields() const { return fields_; }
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

  size_t fields_;
  size_t size_ = 0;
  size_t stride_ = 0;
  LargeVector<double> table_;
};

/// Picks out this rank's neurons that could reach threshold within an outlook, as a message.
///
/// Where few of a block exceed its cutoff, their thresholds and kernels are not in the cache. They
/// are fetched later, for many neurons at once.
class Sieve {
 public:
  /// It stops once it has over `most`.
  Sieve(const Neurons& neurons, size_t most)
      : neurons_(neurons), most_(most), block_rise_(kBlock), copies_(neurons.dimensions()) {}

  /// Takes a block that the step has just moved.
  void take(const Block& block, const Outlook& outlook);

  /// Takes all neurons, whose rise is known.
  void take_all(VectorView rise, const Outlook& outlook);

  /// The candidates by rising id, or nothing if they are too many. Valid until `clear`.
  std::optional<VectorView> message(const Outlook& outlook);
  void clear();

 private:
  bool is_full() const { return message_.size() / copies_.fields() > most_; }
  void hold_found(size_t first, const double* rise, const Outlook& outlook);
  void sift(const Outlook& outlook);

  const Neurons& neurons_;
  size_t most_;
  LargeVector<double> block_rise_;
  std::vector<size_t> found_;
  std::vector<size_t> held_;  // slots that await the full test
  Vector held_rise_;
  Candidates copies_;
  Vector message_;
};

}  // namespace tightrope

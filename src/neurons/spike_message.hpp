// The layout of the messages in which ranks send each other bids and candidates for spikes.
#pragma once

#include <cstring>
#include <type_traits>

#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// Reads and writes messages for the Exchange, which carries doubles. A message is a sequence of
/// records. Each record is a Header, which says what the sender knows of one neuron, followed by
/// the J entries of that neuron's kernel, since no rank holds all kernels.
template <class Header>
class MessageLayout {
  static_assert(std::is_trivially_copyable_v<Header> && sizeof(Header) % sizeof(double) == 0);

 public:
  static constexpr size_t kHeaderSize = sizeof(Header) / sizeof(double);  // in doubles

  explicit MessageLayout(size_t dimensions) : dimensions_(dimensions) {}

  size_t record_size() const { return kHeaderSize + dimensions_; }  // in doubles

  /// Appends room for `records` records to the message, and returns a pointer to the first new one.
  double* extend(Vector& message, size_t records) const {
    message.resize(message.size() + records * record_size());
    return message.data() + message.size() - records * record_size();
  }

  /// Fills a record. `kernel_entry(j)` gives entry j of the kernel.
  template <class Entry>
  void write(double* record, const Header& header, const Entry& kernel_entry) const {
    std::memcpy(record, &header, sizeof(Header));
    for (size_t j = 0; j < dimensions_; ++j) record[kHeaderSize + j] = kernel_entry(j);
  }

  static Header header_of(const double* record) {
    Header header;
    std::memcpy(&header, record, sizeof(Header));
    return header;
  }

  /// Calls `visit` with the header and the kernel of each record, in order.
  template <class Visit>
  void for_each(VectorView message, const Visit& visit) const {
    for (size_t at = 0; at < message.size(); at += record_size())
      visit(header_of(&message[at]), VectorView(message.data() + at + kHeaderSize, dimensions_));
  }

 private:
  size_t dimensions_;
};

}  // namespace tightrope

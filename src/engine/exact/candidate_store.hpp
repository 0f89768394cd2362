// The candidates of one step: the records in which the ranks sent them, and the rows of their
// tables. cone_search.hpp explains "candidate" and "distance".
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>
#include <unordered_map>

#include "core/large_vector.hpp"
#include "neurons/spike_message.hpp"

namespace tightrope {

/// A relative margin for the rounding errors of the search by cones.
constexpr double kRounding = 1e-13;

/// What a rank sends of a candidate, beside its kernel.
struct Candidate {
  size_t neuron;
  size_t cone;
  double own;   // the own part of the voltage at the end of the step
  double rise;  // what the step added to it
  double threshold;
  double per_length;  // 1/‖Γ‖

  /// A lower bound on the distance at the end of the step, which allows for rounding errors in the
  /// voltage. It is NaN for a muted neuron, which therefore passes no test.
  double last_distance() const {
    return (threshold - own - kRounding * (std::abs(threshold) + std::abs(rise))) * per_length;
  }

  /// That bound at any phase of the step.
  double distance_at(double phase) const {
    return last_distance() + (1 - phase) * (rise * per_length);
  }

  /// The least of those bounds from a phase on.
  double least_distance(double from) const {
    // The difference is twice the lesser of the rise and 0, without a branch.
    return last_distance() + (1 - from) / 2 * ((rise - std::abs(rise)) * per_length);
  }
};
// CandidateStore reads and writes the fields by their positions.
static_assert(sizeof(Candidate) == 6 * sizeof(double));
using CandidateLayout = MessageLayout<Candidate>;

/// Numbers the records in the order in which they came. Every rank has the same ones.
class CandidateStore {
 public:
  explicit CandidateStore(size_t dimensions)
      : dimensions_(dimensions), width_(CandidateLayout(dimensions).record_size()) {}

  void clear();

  /// Replaces the records by those of a message that is in the order of the neurons. The store
  /// takes the message's memory, and leaves it empty.
  void take(Vector& message);
  void append(VectorView message);

  /// Clears the store, and returns to `message` any memory that `take` took from it. The steps then
  /// all write to the same memory, which is likelier to be in the cache.
  void give_back(Vector& message);

  size_t size() const { return links_.size(); }

  // Reading field by field lets the compiler drop the fields that the caller does not use.
  Candidate operator[](size_t record) const {
    const double* const field = at(record);
    return {std::bit_cast<size_t>(field[0]),
            std::bit_cast<size_t>(field[1]),
            field[2],
            field[3],
            field[4],
            field[5]};
  }

  /// Fills the fields of a record, apart from its kernel.
  static void write(double* field, const Candidate& candidate) {
    field[0] = std::bit_cast<double>(candidate.neuron);
    field[1] = std::bit_cast<double>(candidate.cone);
    field[2] = candidate.own;
    field[3] = candidate.rise;
    field[4] = candidate.threshold;
    field[5] = candidate.per_length;
  }

  // These views are valid until records are added or cleared.
  VectorView numbers_of(size_t record) const { return {at(record), width_}; }
  VectorView kernel(size_t record) const {
    return {at(record) + CandidateLayout::kHeaderSize, dimensions_};
  }

  /// The own part of a candidate's voltage. The reference is valid as long as `kernel`.
  double& own(size_t record) {
    return numbers_[record * width_ + offsetof(Candidate, own) / sizeof(double)];
  }

  void prefetch(size_t record) const {
    __builtin_prefetch(at(record));
    __builtin_prefetch(at(record + 1) - 1);
  }

  /// The latest record of a neuron.
  std::optional<size_t> find(size_t neuron);

  /// A number beside each record, for its cone to use (see Candidates and LineTable).
  uint32_t& link(size_t record) { return links_[record]; }

  /// The rows of all cones' tables (see Lines) lie together, in the order in which they were first
  /// needed. This makes room for more of them until `clear`, and returns the number of the first.
  /// It invalidates all pointers to rows.
  size_t add_rows(size_t count);
  float* starts(size_t row) { return starts_.data() + row; }
  float* slopes(size_t row) { return slopes_.data() + row; }
  uint32_t* records(size_t row) { return records_.data() + row; }
  const float* starts(size_t row) const { return starts_.data() + row; }
  const float* slopes(size_t row) const { return slopes_.data() + row; }
  const uint32_t* records(size_t row) const { return records_.data() + row; }

  /// Room for this many numbers, which is valid until the next call.
  uint32_t* scratch(size_t count) {
    if (count > scratch_.size()) scratch_.resize(count);
    return scratch_.data();
  }

 private:
  const double* at(size_t record) const { return numbers_.data() + record * width_; }

  size_t dimensions_;
  size_t width_;  // of a record, in doubles
  Vector numbers_;
  bool is_borrowed_ = false;  // whether `take` took the memory of `numbers_`
  std::vector<uint32_t> links_;

  size_t rows_ = 0;  // in use
  LargeVector<float> starts_;
  LargeVector<float> slopes_;
  LargeVector<uint32_t> records_;
  std::vector<uint32_t> scratch_;

  // `find` bisects the first `sorted_` records, and keeps those up to `indexed_` in a hash table.
  size_t sorted_ = 0;
  size_t indexed_ = 0;
  std::unordered_map<size_t, size_t> record_of_;
};

}  // namespace tightrope

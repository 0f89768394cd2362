// The candidates of one cone: copies of those of its neurons that are nearest to firing.
// cone_search.hpp explains "distance", "reach" and "limit".
#pragma once

#include <cmath>
#include <memory>
#include <unordered_map>

#include "core/large_vector.hpp"
#include "engine/exact/crossing_loops.hpp"
#include "neurons/spike_message.hpp"

namespace tightrope {

/// What a rank sends of a candidate, beside its kernel.
struct Candidate {
  size_t neuron;
  size_t cone;
  double own;   // the own part of the voltage at the end of the step
  double rise;  // what the step added to it
  double threshold;
  double length;  // ‖Γ‖

  /// A lower bound on the distance at a phase of the step, times `length`. It is NaN for a muted
  /// neuron, which therefore passes no test.
  double gap_at(double phase) const {
    return threshold - (own - (1 - phase) * rise) -
           kRounding * (std::abs(threshold) + std::abs(rise));
  }
  double least_gap(double from) const { return std::min(gap_at(from), gap_at(1)); }
};
using CandidateLayout = MessageLayout<Candidate>;

/// A limit that runs in a straight line from the phase `from` to the end of the step.
struct Limit {
  double from = 0;
  double first = -kInfinity;
  double last = -kInfinity;

  double at(double phase) const {
    return first == last || from == 1 ? last : first + (last - first) * (phase - from) / (1 - from);
  }
};

/// The stretch of a step from the present to the next event, and the reach into one cone at its two
/// ends.
struct Stretch {
  double from;
  double until;
  double first_reach;
  double last_reach;

  double reach() const { return std::max(first_reach, last_reach); }
};

/// A table with a row for each candidate, and the limit that holds for the cone's other neurons.
/// Every rank has the same table, and no call communicates.
///
/// A long table keeps shortlists. A shortlist is the first rows of the table, with a limit for the
/// other rows that holds for part of the step. Shortlists nest, and only the innermost is searched.
class Candidates {
 public:
  explicit Candidates(size_t dimensions) : fields_(kKernel + dimensions) {}

  /// Empties the table. The caller must then add every neuron that is nearer than `limit`.
  void start(Limit limit);
  void add(const Candidate& candidate, VectorView kernel);

  /// Starts to fetch the memory of the first rows, which are about to be added.
  void prefetch() const {
    for (size_t field = 0; field < fields_; ++field) {
      __builtin_prefetch(column(field), 1);
      if (capacity_ > 8) __builtin_prefetch(column(field) + 8, 1);
    }
    __asm__ volatile("");  // GCC would drop a function that only prefetches
  }

  size_t size() const { return size_; }
  size_t searched_rows() const { return depth_ == 0 ? size_ : shortlists_[depth_ - 1].rows; }

  /// A lower bound on the distance of all the cone's neurons, for the rest of the step.
  double nearest() const { return nearest_; }

  Candidate operator[](size_t row) const {
    return {neuron(row), 0, at(kOwn, row), at(kRise, row), at(kThreshold, row), at(kLength, row)};
  }
  size_t neuron(size_t row) const { return static_cast<int64_t>(at(kNeuron, row)); }
  double kernel(size_t row, size_t j) const { return at(kKernel + j, row); }

  /// The row of a neuron, or `size()` if it is no candidate.
  size_t find(size_t wanted);

  /// The first of the searched rows to fire, as `first_crossing` would choose it.
  MostUrgent first(const Moment& now) const {
    return first_crossing_among(columns(), column(kNeuron), now, searched_rows());
  }

  /// Makes the additions that synapses have made to the own part of a candidate's original.
  void change(size_t row, VectorView additions);

  /// Whether a neuron that `first` did not look at could have fired within the stretch.
  enum class Doubt { none, other_rows, other_neurons };

  /// Called after a search that used `first`. On a doubt about other rows, the next search looks at
  /// more of them. A doubt about other neurons is for the caller to settle, by a new `start`.
  Doubt review(const Stretch& stretch);

  /// Called after a search that left no doubt, to keep the searched rows few. It moves rows.
  void renew_shortlists(const Stretch& stretch) {
    if (searched_rows() > kShortRows || ends_soon(stretch)) draw_shortlists(stretch);
  }

  /// After a doubt about other neurons: a limit that would settle it, with some room to spare.
  double ample_limit() const {
    return doubted_reach_ + std::max(width_, doubted_reach_ - nearest_) / 2;
  }

  /// Returns a limit for the whole of the next step, which is likely to be far enough. `members` is
  /// the number of neurons in the cone. The choice affects speed, and never the spikes.
  double next_limit(double members);

  /// Forgets what `next_limit` has learnt.
  void forget() {
    wanted_reserve_ = 0;
    width_ = kInfinity;
  }

 private:
  enum Field : size_t { kNeuron, kOwn, kRise, kThreshold, kLength, kKernel };
  static constexpr size_t kShortRows = 40;  // up to this many rows need no shortlist

  struct Shortlist {
    size_t rows = 0;
    double limit = 0;
    double until = 0;  // the phase up to which the limit holds
    // How far the next such list will look beyond the present reach and phase. Both adapt.
    double margin = 0;
    double span = 0;
  };

  double& at(size_t field, size_t row) { return table_[field * capacity_ + row]; }
  double at(size_t field, size_t row) const { return table_[field * capacity_ + row]; }
  const double* column(size_t field) const { return table_.data() + field * capacity_; }
  Columns columns() const {
    return {column(kOwn), column(kRise), column(kThreshold), column(kKernel), capacity_};
  }

  bool ends_soon(const Stretch& stretch) const {
    const double until = depth_ == 0 ? 1 : shortlists_[depth_ - 1].until;
    return until < 1 && 2 * stretch.until - stretch.from > until;
  }

  bool is_in_reserve(size_t row) const {
    return at(kThreshold, row) - at(kOwn, row) < limit_.last * at(kLength, row);
  }

  void grow();
  void swap_rows(size_t a, size_t b);
  void admit_to_shortlists(size_t row);
  void draw_shortlists(const Stretch& stretch);
  bool draw_shortlist(const Stretch& stretch);

  size_t fields_;
  size_t size_ = 0;
  size_t capacity_ = 0;
  LargeVector<double> table_;  // a column for each field
  Limit limit_;
  double nearest_ = -kInfinity;
  double farthest_ = -kInfinity;  // the greatest distance that a candidate had when it was added
  size_t depth_ = 0;              // the number of shortlists in use
  std::vector<Shortlist> shortlists_;
  std::vector<size_t> found_;  // scratch space for drawing a shortlist
  std::vector<size_t> holes_;

  // `find` reads through the table, until it has read so much in a step that an index pays.
  size_t rows_read_ = 0;
  std::unique_ptr<std::unordered_map<size_t, size_t>> row_of_;

  // What `next_limit` goes by. The reserve is the candidates that end the step within the limit.
  size_t reserve_ = 0;
  double wanted_reserve_ = 0;
  double width_ = kInfinity;    // how far the nearest candidate lies within the limit
  double doubted_reach_ = NAN;  // the last reach that passed the limit in this step, if any did
};

}  // namespace tightrope

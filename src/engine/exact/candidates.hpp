// The candidates of one cone: those of its neurons that are nearest to firing.
// cone_search.hpp explains "distance", "reach" and "limit".
#pragma once

#include <utility>

#include "engine/exact/crossing_loops.hpp"

namespace tightrope {

/// A limit that runs in a straight line from the phase `from` to the end of the step.
struct Limit {
  double from = 0;
  double first = -kInfinity;
  double last = -kInfinity;

  double at(double phase) const {
    return first == last || from == 1 ? last : first + (last - first) * (phase - from) / (1 - from);
  }
};

/// A table of the candidates (see Lines), and the limit that holds for the cone's other neurons.
/// Every rank has the same table, and no call communicates.
///
/// Many tables are not searched at all in a step, and none is in one dimension. So a candidate gets
/// its row only when the table is first needed. Until then the link of its record leads to the next
/// that waits, and from then on it is the row.
///
/// A long table keeps shortlists. A shortlist is the first rows of the table, with a limit for the
/// other rows that holds for part of the step. Shortlists nest, and only the innermost is searched.
class alignas(64) Candidates {
 public:
  explicit Candidates(CandidateStore& store) : store_(&store) {}

  /// Forgets all candidates. The caller must then add every neuron that is nearer than `limit`,
  /// from records that are not yet in the store.
  void start(Limit limit);

  /// Adds a record, and those after it as long as they belong to this cone. Returns the first that
  /// it has not added.
  size_t add_from(size_t record) {
    const size_t first = record;
    const size_t cone = (*store_)[first].cone;
    double nearest = nearest_;
    double farthest = farthest_;
    uint32_t reserve = reserve_;
    uint32_t previous = last_waiting_;
    for (const size_t end = store_->size(); record < end && (*store_)[record].cone == cone;
         ++record) {
      const Candidate candidate = (*store_)[record];
      store_->link(record) = std::exchange(previous, static_cast<uint32_t>(record));
      reserve += is_in_reserve(candidate) ? 1 : 0;
      const double distance = candidate.least_distance(limit_.from);
      nearest = std::min(nearest, distance);
      farthest = std::max(farthest, distance);
    }
    nearest_ = nearest;
    farthest_ = farthest;
    reserve_ = reserve;
    last_waiting_ = previous;
    size_ += static_cast<uint32_t>(record - first);
    return record;
  }

  size_t size() const { return size_; }

  /// Whether a record of one of this cone's neurons has come since `start`.
  bool holds(size_t record) const { return record >= first_record_; }

  /// A lower bound on the distance of all the cone's neurons, for the rest of the step.
  double nearest() const { return nearest_; }

  /// The least value of the limit from a phase on.
  double least_limit(double from) const { return std::min(limit_.at(from), limit_.last); }

  size_t searched_rows() const { return depth_ == 0 ? rows_ : shortlists_[depth_ - 1].rows; }

  /// The first of the searched rows to fire within the stretch. If none does, it may be a later
  /// one.
  FirstCandidate first(const Moment& now, const Stretch& stretch) {
    complete_table();
    return first_crossing_among(lines(searched_rows()), *store_, now, stretch);
  }

  /// Takes note that the own part of a candidate has changed from `before`, in the store. Returns
  /// whether the candidate has come nearer.
  bool follow(size_t record, double before) {
    Candidate candidate = (*store_)[record];
    const bool is_nearer = candidate.own > before;
    if (is_nearer) nearest_ = std::min(nearest_, candidate.least_distance(limit_.from));
    reserve_ += is_in_reserve(candidate) ? 1 : 0;
    candidate.own = before;
    reserve_ -= is_in_reserve(candidate) ? 1 : 0;
    if (rows_ > 0) redraw_line(record, is_nearer);
    return is_nearer;
  }

  /// Whether no neuron that `first` did not look at can have fired within the stretch.
  bool is_sure_of(const Stretch& stretch) const {
    return !passes_shortlist(stretch) && !passes_limit(stretch);
  }

  /// Which of the neurons that `first` did not look at could have fired within the stretch.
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
  static constexpr uint32_t kNone = UINT32_MAX;  // ends the chain of waiting records

  static constexpr size_t kShortRows = 48;  // up to this many rows need no shortlist

  struct Shortlist {
    size_t rows = 0;
    double limit = 0;
    double until = 0;  // the phase up to which the limit holds
    // How far the next such list will look beyond the present reach and phase. Both adapt.
    double margin = 0;
    double span = 0;
  };

  Lines lines(size_t count) const {
    return {store_->starts(first_row_), store_->slopes(first_row_), store_->records(first_row_),
            count, nearest_};
  }
  double& start_of(size_t row) { return *store_->starts(first_row_ + row); }
  double& slope_of(size_t row) { return *store_->slopes(first_row_ + row); }
  uint32_t& record_of(size_t row) { return *store_->records(first_row_ + row); }

  bool passes_shortlist(const Stretch& stretch) const {
    return depth_ > 0 && (stretch.reach() > shortlists_[depth_ - 1].limit ||
                          stretch.until > shortlists_[depth_ - 1].until);
  }
  bool passes_limit(const Stretch& stretch) const {
    return stretch.first_reach > limit_.at(stretch.from) ||
           stretch.last_reach > limit_.at(stretch.until);
  }
  bool ends_soon(const Stretch& stretch) const {
    const double until = depth_ == 0 ? 1 : shortlists_[depth_ - 1].until;
    return until < 1 && 2 * stretch.until - stretch.from > until;
  }

  bool is_in_reserve(const Candidate& candidate) const {
    return (candidate.threshold - candidate.own) * candidate.per_length < limit_.last;
  }

  /// Gives a row to each candidate that still waits for one.
  void complete_table() {
    if (last_waiting_ != kNone) add_waiting_rows();
  }

  void make_room(size_t rows);
  void add_waiting_rows();
  void draw_line(size_t row, const Candidate& candidate);
  void redraw_line(size_t record, bool is_nearer);
  void swap_rows(size_t a, size_t b);
  void admit_to_shortlists(size_t row);
  void draw_shortlists(const Stretch& stretch);
  bool draw_shortlist(const Stretch& stretch);

  // What `add_from` uses comes first, so that it shares a cache line.
  CandidateStore* store_;
  Limit limit_;
  double nearest_ = -kInfinity;
  double farthest_ = -kInfinity;   // the greatest distance that a candidate had when it was added
  uint32_t last_waiting_ = kNone;  // the head of the chain of records that have no row yet
  uint32_t size_ = 0;
  uint32_t reserve_ = 0;  // the candidates that end the step within the limit
  uint32_t first_record_ = 0;

  uint32_t first_row_ = 0;  // where the table begins in the store
  uint32_t capacity_ = 0;   // how many rows the store has for it there
  uint32_t rows_ = 0;
  uint32_t depth_ = 0;  // the number of shortlists in use
  std::vector<Shortlist> shortlists_;

  // What `next_limit` has learnt.
  double wanted_reserve_ = 0;
  double width_ = kInfinity;    // how far the nearest candidate lies within the limit
  double doubted_reach_ = NAN;  // the last reach that passed the limit in this step, if any did
};

}  // namespace tightrope

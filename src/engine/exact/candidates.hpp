// The candidates of one cone: those of its neurons that are nearest to firing.
// cone_search.hpp explains "distance", "reach" and "limit".
#pragma once

#include <utility>

#include "engine/exact/line_table.hpp"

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

/// A cone's candidates, and the limit that holds for its other neurons. Every rank has the same
/// ones, and no call communicates.
///
/// Many cones are not searched at all in a step. So a candidate gets its row in the table only when
/// the table is first needed. Until then its record waits in a chain.
class alignas(64) Candidates {
 public:
  explicit Candidates(CandidateStore& store) : store_(&store), table_(store) {}

  /// Forgets all candidates. The caller must then add every neuron that is nearer than `limit`,
  /// from records that are not yet in the store.
  void start(Limit limit);

  /// Adds a record, and those after it as long as they belong to this cone. Returns the first that
  /// it has not added.
  size_t add_from(size_t record) {
    const size_t first = record;
    const size_t cone = (*store_)[first].cone;
    const Limit limit = limit_;
    double nearest = nearest_;
    double farthest = farthest_;
    uint32_t reserve = reserve_;
    uint32_t previous = last_waiting_;
    for (const size_t end = store_->size(); record < end && (*store_)[record].cone == cone;
         ++record) {
      const Candidate candidate = (*store_)[record];
      store_->link(record) = std::exchange(previous, static_cast<uint32_t>(record));
      reserve += is_in_reserve(candidate, limit) ? 1 : 0;
      const double distance = candidate.least_distance(limit.from);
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

  /// Does what Race::enter does, for all candidates.
  void enter(Race& race, Stretch& stretch) {
    complete_table();
    table_.enter(race, stretch, nearest_);
  }

  /// Takes note that the own part of a candidate has changed from `before`, in the store. Returns
  /// whether the candidate has come nearer.
  bool follow(size_t record, double before) {
    Candidate candidate = (*store_)[record];
    const bool is_nearer = candidate.own > before;
    if (is_nearer) nearest_ = std::min(nearest_, candidate.least_distance(limit_.from));
    reserve_ += is_in_reserve(candidate, limit_) ? 1 : 0;
    candidate.own = before;
    reserve_ -= is_in_reserve(candidate, limit_) ? 1 : 0;
    if (!table_.empty()) {
      complete_table();
      table_.redraw(record, is_nearer);
    }
    return is_nearer;
  }

  /// No reach up to this one raises a doubt.
  double least_limit() const { return std::min(limit_.first, limit_.last); }

  /// Whether a neuron that is no candidate could fire within the stretch.
  bool is_in_doubt(const Stretch& stretch) const {
    return stretch.first_reach > limit_.at(stretch.from) ||
           stretch.last_reach > limit_.at(stretch.until);
  }

  /// Takes note of a doubt, and returns a limit that would settle it, with some room to spare.
  double ample_limit(const Stretch& doubted) {
    fell_short_ = true;
    return doubted.reach() + std::max(width_, doubted.reach() - nearest_) / 2;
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
  static bool is_in_reserve(const Candidate& candidate, const Limit& limit) {
    return candidate.last_distance() < limit.last;
  }

  /// Gives a row to each candidate that still waits for one.
  void complete_table() {
    if (last_waiting_ != LineTable::kChainEnd)
      table_.add(std::exchange(last_waiting_, LineTable::kChainEnd), size_, nearest_);
  }

  // What `add_from` uses comes first, so that it shares a cache line.
  CandidateStore* store_;
  Limit limit_;
  double nearest_ = -kInfinity;
  double farthest_ = -kInfinity;  // the greatest distance that a candidate had when it was added
  uint32_t last_waiting_ =
      LineTable::kChainEnd;  // the head of the chain of records that have no row yet
  uint32_t size_ = 0;
  uint32_t reserve_ = 0;  // the candidates that end the step within the limit
  uint32_t first_record_ = 0;

  // What `next_limit` has learnt.
  double width_ = kInfinity;  // how far the nearest candidate lies within the limit
  float wanted_reserve_ = 0;
  bool fell_short_ = false;  // whether a reach has passed the limit in this step

  LineTable table_;  // the part that a short table uses fills the second cache line
};

}  // namespace tightrope

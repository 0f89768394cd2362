// Finds the first candidate to fire in a network of one dimension, where a cone has hundreds.
// cone_search.hpp explains "candidate" and "lead".
#pragma once

#include <array>
#include <utility>

#include "engine/exact/candidates.hpp"
#include "neurons/neurons.hpp"

namespace tightrope {

/// In one dimension e sweeps much the same interval from each spike to the next, so few candidates
/// can fire soon. Nested lists hold copies of them. The outermost list has every candidate. Each
/// further one has those of the one before that can fire within a smaller Window around that
/// interval. Lists are drawn until one is so short that testing it whole costs less than choosing
/// whom to test, or until no window halves the rows. A search that leaves the innermost window
/// drops that list, and tries the one before. Every rank has the same lists, and no call
/// communicates.
class Frontrunners {
 public:
  /// The arguments must outlive this object.
  Frontrunners(const Neurons& neurons, const CandidateStore& store);
  Frontrunners(const Frontrunners&) = delete;
  Frontrunners& operator=(const Frontrunners&) = delete;

  /// Starts from the candidates that these cones hold now. `quiet` are values of e that hardly any
  /// neuron responds to, and that every window may therefore include.
  void fill(std::span<const Candidates> cones, double longest_kernel, Interval quiet);
  bool is_filled() const { return innermost_ != nullptr; }

  /// Must be called whenever the store is cleared, or a cone is given a new `start`.
  void clear() { innermost_ = nullptr; }

  /// Finds the first candidate to fire up to the phase `until`, as `first_crossing` does. If there
  /// is none, the result is empty or some candidate that fires later. The lists must be filled.
  FirstCandidate find(Path e, double phase, double until) {
    if (phase >= renew_at_) renew(phase);
    for (;;) {
      const List& list = *innermost_;
      const auto [urgency, row] = loops_.first_crossing(list.rows, e, 1 - phase);
      tested_ += list.rows.size;
      const double end = std::min(until, phase_of(urgency, phase));
      swept_ = e.between(phase, end).widened(e.rounding() - std::max(urgency, 0.0) * lead_factor_);
      const bool is_inside = list.window.interval.contains(swept_);
      if ((is_inside && end <= list.window.until) || innermost_ == lists_.data()) {
        swept_lately_ = hull(swept_lately_, swept_);
        ++searches_lately_;
        if (!(urgency > -kInfinity)) return {};
        leader_ = row != MostUrgentRow::kTied ? row : lowest_neuron_at(urgency);
        return {urgency, list.records[leader_]};
      }
      drop_innermost(is_inside);
    }
  }

  /// The values that e took in the last `find`, up to the spike or to `until`, less the winner's
  /// lead at both ends. Only a neuron that can fire within them could have come first.
  const Interval& swept() const { return swept_; }

  /// Takes note that the own part of a candidate has changed from `before`. Its record may be the
  /// one that was appended to the store last.
  void follow(size_t record, double before) {
    if (!is_filled()) return;
    if (leader_ >= innermost_->rows.size || innermost_->records[leader_] != record)
      return follow_other(record, before);
    const double own = store_[record].own;
    size_t row = leader_;
    for (const List* list = innermost_; list != lists_.data(); --list) {
      list->rows.own()[row] = own;
      row = list->origins[row];
    }
    lists_[0].rows.own()[record] = own;
  }

  /// The number of rows that were tested since the last call.
  size_t take_tested() { return std::exchange(tested_, 0); }

 private:
  struct List {
    CopiedRows rows;
    LargeVector<double> memory;     // of the rows
    std::vector<uint32_t> records;  // by row; in the outermost list, the record is the row
    std::vector<uint32_t> origins;  // by row, the row in the list before
    // By row, the row in the next list. It is left over from an earlier list unless that row's
    // origin agrees.
    std::vector<uint32_t> inner_rows;
    Window window;
    double renew_at = kInfinity;  // the phase at which its window or an outer one is nearly over

    // How far the next list of this depth will look beyond the usual interval, in units of the
    // longest kernel, and beyond the present phase. Each grows when it falls short. Both shrink
    // when they let in too many candidates, and grow when they let in far too few.
    double margin = 0;
    double span = 0;

    /// Keeps the rows that it has, and leaves new ones to be written.
    void resize(size_t size);
  };

  void renew(double phase);
  bool draw(double phase);
  void drop_innermost(bool has_run_out_of_time);
  void copy(size_t record, const CopiedRows& rows, size_t row) const;
  void follow_other(size_t record, double before);
  size_t lowest_neuron_at(double urgency) const;

  const Neurons& neurons_;
  const CandidateStore& store_;
  RowLoops loops_ = choose_row_loops();
  double longest_kernel_ = 0;
  double lead_factor_ = 0;  // the lead for each unit by which the winner is over threshold

  std::array<List, 16> lists_;  // from the outermost to the innermost
  List* innermost_ = nullptr;
  double renew_at_ = 0;  // the phase from which a search first draws new lists
  size_t leader_ = 0;    // the row of the innermost list that was found last
  size_t tested_ = 0;    // see `take_tested`

  // The windows are laid around the usual interval, which is what the last few searches swept.
  Interval swept_;
  Interval swept_lately_ = Interval::none();
  size_t searches_lately_ = 0;
  Interval usual_ = Interval::none();
  Interval quiet_;  // see `fill`
};

}  // namespace tightrope

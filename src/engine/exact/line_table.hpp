// Finds the first of a cone's candidates to fire. cone_search.hpp explains "distance" and "reach".
#pragma once

#include "engine/exact/crossing_loops.hpp"

namespace tightrope {

/// A table with a row for each candidate of a cone, which holds its distance as a DistanceLine. The
/// link of a candidate's record is its row. Every rank has the same table, and no call
/// communicates.
///
/// The reach into a cone comes to much the same height from each spike to the next, so few of its
/// candidates can fire soon. A long table therefore keeps SHORTLISTS. A shortlist is the first rows
/// of the table, with a limit for the other rows that holds for part of the step. Shortlists nest,
/// and only the innermost is searched. A search that passes its limit drops it, and tries again.
class LineTable {
 public:
  /// Ends a chain of records, in which the link of each leads to the next.
  static constexpr uint32_t kChainEnd = UINT32_MAX;

  explicit LineTable(CandidateStore& store) : store_(&store) {}

  void clear() { capacity_ = rows_ = depth_ = searched_.count = searched_.first_row = 0; }
  bool empty() const { return rows_ == 0; }

  /// Adds rows for a chain of records, which makes `size` rows in all. If they are the first, the
  /// lines count from `origin`, near which they are most precise.
  void add(uint32_t chain, uint32_t size, double origin);

  /// Takes note that the own part of a candidate has changed in the store.
  void redraw(size_t record, bool is_nearer) {
    const size_t row = store_->link(record);
    draw_line(row, (*store_)[record]);
    if (is_nearer && depth_ > 0) admit_to_shortlists(row);
  }

  /// Does what Race::enter does, for all rows, and keeps the shortlists up to date.
  void enter(Race& race, Stretch& stretch, double nearest) {
    race.enter(searched_, stretch, nearest);
    if (rows_ <= kFewRows) return;
    if (stretch.reach() > window_.limit || last_phase(stretch, nearest) >= window_.renew_at)
      return change_shortlists(race, stretch, nearest);
    note(stretch);
  }

 private:
  static constexpr size_t kFewRows = 64;  // up to this many rows need no shortlist

  /// If no line is reached at the end of a stretch, then only its start matters.
  static double last_phase(const Stretch& stretch, double nearest) {
    return stretch.last_reach < nearest ? stretch.from : stretch.until;
  }

  /// Takes note of a search that the innermost list has settled.
  void note(const Stretch& stretch) {
    reach_lately_ = std::max(reach_lately_, stretch.reach());
    ++searches_lately_;
  }

  /// The rows outside a shortlist stay beyond `limit`, from one phase until another.
  struct Window {
    double limit = kInfinity;
    double from = 0;
    double until = 1;
    double renew_at = kInfinity;  // the phase at which this window or an outer one is nearly over
  };

  struct Shortlist {
    uint32_t rows = 0;
    Window window;

    // How far the next list of this depth will look beyond the usual reach, in units of the longest
    // kernel, and beyond the present search. Each grows when it falls short. Both shrink when they
    // let in too many rows, and grow when they let in far too few.
    double margin = 0;
    double span = 0;
  };

  void draw_line(size_t row, const Candidate& candidate) {
    const DistanceLine line = line_of(candidate, searched_.origin);
    store_->starts(searched_.first_row)[row] = line.start;
    store_->slopes(searched_.first_row)[row] = line.slope;
  }

  void make_room(size_t rows);
  void swap_rows(size_t a, size_t b);
  void search_innermost();
  void admit_to_shortlists(size_t row);
  void change_shortlists(Race& race, Stretch& stretch, double nearest);
  uint32_t renew_shortlists(const Stretch& stretch, double until);
  bool draw_shortlist(const Stretch& stretch, double until);

  CandidateStore* store_;
  Lines searched_;         // the innermost shortlist, or else the whole table
  uint32_t capacity_ = 0;  // how many rows the store has for the table
  uint32_t rows_ = 0;
  uint32_t depth_ = 0;  // the number of shortlists in use

  // The limits lie beyond the usual reach, which is the highest of the last few searches.
  uint32_t searches_lately_ = 0;
  double reach_lately_ = -kInfinity;
  double usual_reach_ = -kInfinity;

  Window window_;                      // of `searched_`, unless the rows are few
  std::vector<Shortlist> shortlists_;  // from the outermost to the innermost
};

}  // namespace tightrope

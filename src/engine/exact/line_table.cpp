// Keeps the rows of a LineTable, and draws and adapts its shortlists.
#include "engine/exact/line_table.hpp"

#include <algorithm>
#include <utility>

namespace tightrope {
namespace {

constexpr double kWantedRows = 36;  // in the innermost shortlist
constexpr double kShrinkage = 20;   // how many times shorter than the one before a list should be

// A list is renewed when this part of its span is over, since a search that fails costs more.
constexpr double kUsedSpan = 0.9;
constexpr double kGrowthOnRenewal = 1.03;  // of the span
constexpr double kGrowthOnFailure = 1.3;   // of the span or the margin, whichever fell short

}  // namespace

// Makes the table at least `rows` long, and pads those rows with lines that nothing reaches.
void LineTable::make_room(size_t rows) {
  uint32_t& first_row = searched_.first_row;
  const size_t padded = padded_rows(rows);
  if (padded > capacity_) {
    capacity_ = std::max(static_cast<uint32_t>(padded), 2 * capacity_);
    const size_t from =
        std::exchange(first_row, static_cast<uint32_t>(store_->add_rows(capacity_)));
    std::copy_n(store_->starts(from), rows_, store_->starts(first_row));
    std::copy_n(store_->slopes(from), rows_, store_->slopes(first_row));
    std::copy_n(store_->records(from), rows_, store_->records(first_row));
  }
  for (size_t row = rows; row < padded; ++row) {
    store_->starts(first_row)[row] = kUnreachable.start;
    store_->slopes(first_row)[row] = kUnreachable.slope;
  }
}

void LineTable::add(uint32_t chain, uint32_t size, double origin) {
  if (empty()) searched_.origin = std::isfinite(origin) ? origin : 0;
  make_room(size);
  const uint32_t first_new = std::exchange(rows_, size);
  uint32_t* const records = store_->records(searched_.first_row);
  for (uint32_t row = first_new; chain != kChainEnd; ++row) {
    records[row] = chain;
    chain = std::exchange(store_->link(chain), row);
  }
  for (uint32_t row = first_new; row < size; ++row) draw_line(row, (*store_)[records[row]]);
  if (depth_ == 0) return search_innermost();
  for (uint32_t row = first_new; row < size; ++row) admit_to_shortlists(row);
}

inline void LineTable::swap_rows(size_t a, size_t b) {
  float* const starts = store_->starts(searched_.first_row);
  float* const slopes = store_->slopes(searched_.first_row);
  uint32_t* const records = store_->records(searched_.first_row);
  std::swap(starts[a], starts[b]);
  std::swap(slopes[a], slopes[b]);
  const auto [to_b, to_a] = std::pair(records[a], records[b]);
  records[a] = to_a;
  records[b] = to_b;
  store_->link(to_a) = static_cast<uint32_t>(a);
  store_->link(to_b) = static_cast<uint32_t>(b);
}

// Follows a change in the lists. While the innermost is long, each search tries to draw another.
inline void LineTable::search_innermost() {
  searched_.count = depth_ > 0 ? shortlists_[depth_ - 1].rows : rows_;
  if (rows_ <= kFewRows) return;
  window_ = depth_ > 0 ? shortlists_[depth_ - 1].window : Window();
  if (searched_.count > kFewRows) window_.renew_at = 0;
}

void LineTable::admit_to_shortlists(size_t row) {
  const Candidate candidate = (*store_)[store_->records(searched_.first_row)[row]];
  for (Shortlist& list : std::span(shortlists_).first(depth_)) {
    if (row < list.rows) continue;
    const auto is_near = [&](double at) { return candidate.distance_at(at) <= list.window.limit; };
    if (!is_near(list.window.from) && !is_near(list.window.until)) return;
    swap_rows(row, list.rows);
    row = list.rows++;
  }
  search_innermost();
}

// Drops each list whose window the stretch has left, and searches the one before. Then renews them.
void LineTable::change_shortlists(Race& race, Stretch& stretch, double nearest) {
  while (stretch.reach() > window_.limit || last_phase(stretch, nearest) > window_.until) {
    Shortlist& list = shortlists_[--depth_];
    (stretch.reach() > window_.limit ? list.margin : list.span) *= kGrowthOnFailure;
    search_innermost();
    race.enter(searched_, stretch, nearest);
  }
  note(stretch);
  race.lines_read += renew_shortlists(stretch, last_phase(stretch, nearest));
}

// Drops the lists that are nearly over at the phase `until`, and draws new ones, which look beyond
// it. Returns the number of lines read.
uint32_t LineTable::renew_shortlists(const Stretch& stretch, double until) {
  constexpr size_t least_searches = 8;  // that make a new usual reach
  for (; depth_ > 0 && until >= shortlists_[depth_ - 1].window.renew_at; --depth_)
    shortlists_[depth_ - 1].span *= kGrowthOnRenewal;
  usual_reach_ = std::max(usual_reach_, reach_lately_);
  if (searches_lately_ >= least_searches) {
    usual_reach_ = std::exchange(reach_lately_, -kInfinity);
    searches_lately_ = 0;
  }
  uint32_t lines = 0;
  for (search_innermost(); searched_.count > kFewRows; search_innermost()) {
    lines += searched_.count;
    if (!draw_shortlist(stretch, until)) break;
  }
  return lines;
}

// Moves the searched rows that come within a new limit to the front. Returns false if they are more
// than half, as when the neurons tie.
inline bool LineTable::draw_shortlist(const Stretch& stretch, double until) {
  if (shortlists_.size() == depth_) {
    const double span = std::pow(kShrinkage, -static_cast<double>(depth_ + 1));
    shortlists_.push_back({0, {}, 0.01 * span, span});
  }
  const Window outer = depth_ > 0 ? shortlists_[depth_ - 1].window : Window();
  Shortlist& list = shortlists_[depth_];
  list.margin = std::clamp(list.margin, 1e-12, 1e9);
  list.span = std::clamp(list.span, 1e-15, 1.0);
  const double renew_at = until + list.span < 1 ? until + kUsedSpan * list.span : kInfinity;
  list.window = {std::min(usual_reach_ + list.margin / stretch.lead, outer.limit), stretch.from,
                 std::min(until + list.span, outer.until), std::min(renew_at, outer.renew_at)};

  uint32_t* const found = store_->scratch(capacity_);
  const size_t rows =
      find_near(*store_, searched_, list.window.limit, stretch.from, list.window.until, found);
  const double wanted = std::max(searched_.count / kShrinkage, kWantedRows);
  const double surplus = static_cast<double>(rows) / wanted;
  if (surplus > 1 || surplus < 0.25) {
    const double factor = 1 / std::clamp(std::sqrt(surplus), 0.5, 2.0);
    list.margin *= factor;
    list.span *= factor;
  }
  if (2 * rows > searched_.count) return false;

  for (size_t row = 0; row < rows; ++row) swap_rows(row, found[row]);
  list.rows = static_cast<uint32_t>(rows);
  ++depth_;
  return true;
}

}  // namespace tightrope

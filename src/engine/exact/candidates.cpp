// Keeps a cone's table of candidates and its shortlists, and adapts their limits.
#include "engine/exact/candidates.hpp"

#include <algorithm>

namespace tightrope {
namespace {

// The distance of padding and of muted neurons, for which `distance_at` gives NaN. A minimum over a
// NaN depends on the width of the vectors, so ranks on unlike processors would part ways.
constexpr double kUnreachable = 1e300;

}  // namespace

void Candidates::start(Limit limit) {
  size_ = reserve_ = 0;
  capacity_ = rows_ = depth_ = 0;
  last_waiting_ = kNone;
  first_record_ = static_cast<uint32_t>(store_->size());
  farthest_ = -kInfinity;
  limit_ = limit;
  nearest_ = std::min(limit.first, limit.last);
}

// Makes the table at least `rows` long, and pads those rows with lines that nothing reaches.
void Candidates::make_room(size_t rows) {
  const size_t padded = (rows + kRowPadding - 1) / kRowPadding * kRowPadding;
  if (padded > capacity_) {
    capacity_ = std::max(static_cast<uint32_t>(padded), 2 * capacity_);
    const size_t first_row = store_->add_rows(capacity_);
    std::copy_n(&start_of(0), rows_, store_->starts(first_row));
    std::copy_n(&slope_of(0), rows_, store_->slopes(first_row));
    std::copy_n(&record_of(0), rows_, store_->records(first_row));
    first_row_ = static_cast<uint32_t>(first_row);
  }
  for (size_t row = rows; row < padded; ++row) {
    start_of(row) = kUnreachable;
    slope_of(row) = 0;
  }
}

inline void Candidates::draw_line(size_t row, const Candidate& candidate) {
  const bool is_muted = candidate.threshold == kInfinity;
  start_of(row) = is_muted ? kUnreachable : candidate.distance_at(0);
  slope_of(row) = -candidate.rise * candidate.per_length;
}

void Candidates::add_waiting_rows() {
  make_room(size_);
  const uint32_t first_new = rows_;
  uint32_t row = first_new;
  for (uint32_t record = std::exchange(last_waiting_, kNone); record != kNone; ++row) {
    record_of(row) = record;
    record = std::exchange(store_->link(record), row);
  }
  for (row = first_new; row < size_; ++row) draw_line(row, (*store_)[record_of(row)]);
  for (row = first_new; depth_ > 0 && row < size_; ++row) admit_to_shortlists(row);
  rows_ = size_;
}

void Candidates::redraw_line(size_t record, bool is_nearer) {
  complete_table();
  const size_t row = store_->link(record);
  draw_line(row, (*store_)[record]);
  if (is_nearer) admit_to_shortlists(row);
}

inline void Candidates::swap_rows(size_t a, size_t b) {
  std::swap(start_of(a), start_of(b));
  std::swap(slope_of(a), slope_of(b));
  std::swap(record_of(a), record_of(b));
  store_->link(record_of(a)) = static_cast<uint32_t>(a);
  store_->link(record_of(b)) = static_cast<uint32_t>(b);
}

void Candidates::admit_to_shortlists(size_t row) {
  const double distance = start_of(row) + std::min(slope_of(row), 0.0);
  for (Shortlist& list : std::span(shortlists_).first(depth_)) {
    if (row < list.rows) continue;
    if (distance >= list.limit) return;
    swap_rows(row, list.rows);
    row = list.rows++;
  }
}

Candidates::Doubt Candidates::review(const Stretch& stretch) {
  if (passes_shortlist(stretch)) {
    Shortlist& list = shortlists_[--depth_];
    if (stretch.reach() > list.limit) list.margin *= 1.4;
    return Doubt::other_rows;
  }
  if (passes_limit(stretch)) {
    doubted_reach_ = stretch.reach();
    return Doubt::other_neurons;
  }
  return Doubt::none;
}

void Candidates::draw_shortlists(const Stretch& stretch) {
  while (ends_soon(stretch)) --depth_;
  while (searched_rows() > kShortRows && draw_shortlist(stretch)) ++depth_;
}

// Moves the rows that come within the new limit, after the stretch, to the front. Returns
// false if they are too many for a shortlist to help, as when the neurons tie.
bool Candidates::draw_shortlist(const Stretch& stretch) {
  constexpr double shrinkage = 5;  // a shortlist should be this many times shorter than its parent
  if (shortlists_.size() == depth_) shortlists_.emplace_back();
  Shortlist& list = shortlists_[depth_];
  const Shortlist parent = depth_ > 0 ? shortlists_[depth_ - 1]
                                      : Shortlist{rows_, kInfinity, 1, farthest_ - nearest_, 1};
  if (list.margin == 0) list.margin = parent.margin / 64;
  if (list.span == 0) list.span = parent.span / shrinkage;
  list.margin = std::min(std::max(0.98 * list.margin, 1e-9 * parent.margin), parent.margin);
  list.span = std::clamp(list.span, 1e-15, 1.0);
  list.limit = std::min(stretch.reach() + list.margin, parent.limit);
  list.until = std::min(stretch.until + list.span, parent.until);

  uint32_t* const found = store_->scratch(capacity_);
  list.rows = find_near(lines(parent.rows), list.limit, stretch.until, list.until, found);
  const double wanted = std::max(static_cast<double>(parent.rows) / shrinkage, 16.0);
  const double surplus = static_cast<double>(list.rows) / wanted;
  if (surplus > 1 || list.until < parent.until)
    list.span *= surplus > 2 ? 0.5 : surplus > 1 ? 0.85 : surplus > 0.5 ? 1.15 : 1.5;
  if (surplus > 2) list.margin /= 2;
  if (2 * list.rows > parent.rows) return false;

  for (size_t row = 0; row < list.rows; ++row) swap_rows(row, found[row]);
  return true;
}

// The limit moves so as to leave a reserve of candidates. The reserve grows when it has fallen
// short. It shrinks the faster, the more it costs beside asking for more, which looks at every
// member.
double Candidates::next_limit(double members) {
  const auto reserve = static_cast<double>(reserve_);
  const bool fell_short = !std::isnan(std::exchange(doubted_reach_, NAN));
  const double cost = 0.2 * static_cast<double>(size_) / (members + 100);
  wanted_reserve_ = wanted_reserve_ == 0
                        ? reserve / 2
                        : wanted_reserve_ * (fell_short ? 1.5 : 1 - std::min(cost, 0.05));
  wanted_reserve_ = std::clamp(wanted_reserve_, 1.0, members);

  // The limit is infinite if every member is a candidate.
  const double limit = limit_.last == kInfinity && size_ > 0 ? farthest_ : limit_.last;
  if (!std::isfinite(limit)) return limit;
  // The width sets how far the limit moves. It falls by at most half in a step.
  if (width_ == kInfinity) width_ = 0;
  if (size_ > 0) width_ = std::max(limit - nearest_, width_ / 2);
  return limit + 0.25 * width_ * (wanted_reserve_ - reserve) / std::max(wanted_reserve_, reserve);
}

}  // namespace tightrope

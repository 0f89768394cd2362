// Keeps a cone's table of candidates and its shortlists, and adapts their limits.
#include "engine/exact/candidates.hpp"

#include <algorithm>
#include <utility>

namespace tightrope {

void Candidates::start(Limit limit) {
  size_ = depth_ = reserve_ = rows_read_ = 0;
  row_of_.reset();
  farthest_ = -kInfinity;
  limit_ = limit;
  nearest_ = std::min(limit.first, limit.last);
}

// The capacity is a power of two from 8 on, so the vector loops stay within the columns.
void Candidates::grow() {
  const size_t capacity = std::max<size_t>(8, 2 * capacity_);
  LargeVector<double> table(fields_ * capacity);
  for (size_t field = 0; field < fields_; ++field)
    std::copy_n(column(field), size_, &table[field * capacity]);
  table_ = std::move(table);
  capacity_ = capacity;
}

void Candidates::add(const Candidate& candidate, VectorView kernel) {
  if (size_ == capacity_) grow();
  const size_t row = size_++;
  at(kNeuron, row) = static_cast<double>(static_cast<int64_t>(candidate.neuron));
  at(kOwn, row) = candidate.own;
  at(kRise, row) = candidate.rise;
  at(kThreshold, row) = candidate.threshold;
  at(kLength, row) = candidate.length;
  for (size_t j = 0; j < kernel.size(); ++j) at(kKernel + j, row) = kernel[j];
  const double distance = candidate.least_gap(limit_.from) / candidate.length;
  nearest_ = std::min(nearest_, distance);
  farthest_ = std::max(farthest_, distance);
  if (row_of_) (*row_of_)[candidate.neuron] = row;
  reserve_ += is_in_reserve(row) ? 1 : 0;
  if (depth_ > 0) admit_to_shortlists(row);
}

size_t Candidates::find(size_t wanted) {
  if (!row_of_ && rows_read_ > 100 * size_ + 100'000) {
    row_of_ = std::make_unique<std::unordered_map<size_t, size_t>>(size_);
    for (size_t row = 0; row < size_; ++row) (*row_of_)[neuron(row)] = row;
  }
  if (row_of_) {
    const auto entry = row_of_->find(wanted);
    return entry != row_of_->end() ? entry->second : size_;
  }
  const double* neurons = column(kNeuron);
  const size_t row = std::find(neurons, neurons + size_, static_cast<double>(wanted)) - neurons;
  rows_read_ += row;
  return row;
}

void Candidates::change(size_t row, VectorView additions) {
  const double before = at(kOwn, row);
  reserve_ -= is_in_reserve(row) ? 1 : 0;
  for (const double addition : additions) at(kOwn, row) += addition;
  reserve_ += is_in_reserve(row) ? 1 : 0;
  if (at(kOwn, row) <= before) return;
  nearest_ = std::min(nearest_, (*this)[row].least_gap(limit_.from) / at(kLength, row));
  admit_to_shortlists(row);
}

inline void Candidates::swap_rows(size_t a, size_t b) {
  double* const end = table_.data() + table_.size();
  for (double* field = table_.data(); field != end; field += capacity_)
    std::swap(field[a], field[b]);
  if (!row_of_) return;
  (*row_of_)[neuron(a)] = a;
  (*row_of_)[neuron(b)] = b;
}

void Candidates::admit_to_shortlists(size_t row) {
  for (Shortlist& list : std::span(shortlists_).first(depth_)) {
    if (row < list.rows) continue;
    swap_rows(row, list.rows);
    row = list.rows++;
  }
}

Candidates::Doubt Candidates::review(const Stretch& stretch) {
  if (depth_ > 0) {
    Shortlist& list = shortlists_[depth_ - 1];
    const bool passes_limit = stretch.reach() > list.limit;
    if (passes_limit) list.margin *= 1.4;
    if (passes_limit || stretch.until > list.until) {
      --depth_;
      return Doubt::other_rows;
    }
  }
  if (stretch.first_reach > limit_.at(stretch.from) ||
      stretch.last_reach > limit_.at(stretch.until)) {
    doubted_reach_ = stretch.reach();
    return Doubt::other_neurons;
  }
  return Doubt::none;
}

void Candidates::draw_shortlists(const Stretch& stretch) {
  while (ends_soon(stretch)) --depth_;
  while (searched_rows() > kShortRows && draw_shortlist(stretch)) ++depth_;
}

// Moves the rows that come within the new limit to the front. Returns false if they are too many
// for a shortlist to help, as when the neurons tie.
bool Candidates::draw_shortlist(const Stretch& stretch) {
  constexpr double shrinkage = 5;  // a shortlist should be this many times shorter than its parent
  if (shortlists_.size() == depth_) shortlists_.emplace_back();
  Shortlist& list = shortlists_[depth_];
  const Shortlist parent = depth_ > 0 ? shortlists_[depth_ - 1]
                                      : Shortlist{size_, kInfinity, 1, farthest_ - nearest_, 1};
  if (list.margin == 0) list.margin = parent.margin / 64;
  if (list.span == 0) list.span = parent.span / shrinkage;
  list.margin = std::min(std::max(0.98 * list.margin, 1e-9 * parent.margin), parent.margin);
  list.span = std::clamp(list.span, 1e-15, 1.0);
  list.limit = std::min(stretch.reach() + list.margin, parent.limit);
  list.until = std::min(stretch.until + list.span, parent.until);

  found_.clear();
  find_near(columns(), {column(kLength), list.limit, stretch.until, list.until}, {0, parent.rows},
            found_);
  while (!found_.empty() && found_.back() >= parent.rows) found_.pop_back();
  list.rows = found_.size();
  const double wanted = std::max(static_cast<double>(parent.rows) / shrinkage, 16.0);
  const double surplus = static_cast<double>(list.rows) / wanted;
  if (surplus > 1 || list.until < parent.until)
    list.span *= surplus > 2 ? 0.5 : surplus > 1 ? 0.85 : surplus > 0.5 ? 1.15 : 1.5;
  if (surplus > 2) list.margin /= 2;
  if (2 * list.rows > parent.rows) return false;

  // Each row that was found beyond the front trades places with one there that was not. The list of
  // those is made without a branch, since which rows they are is hard to predict.
  holes_.resize(list.rows + 1);
  size_t inside = 0;
  for (size_t row = 0; row < list.rows; ++row) {
    holes_[row - inside] = row;
    inside += found_[inside] == row ? 1 : 0;
  }
  for (size_t k = inside; k < list.rows; ++k) swap_rows(holes_[k - inside], found_[k]);
  return true;
}

// The limit moves so as to leave a reserve of candidates. The reserve grows when it has fallen
// short. It shrinks the faster, the more it costs beside asking for more, which looks at every
// member.
double Candidates::next_limit(double members) {
  const auto reserve = static_cast<double>(reserve_);
  const bool fell_short = !std::isnan(std::exchange(doubted_reach_, NAN));
  const double cost = 0.3 * static_cast<double>(size_) / (members + 100);
  wanted_reserve_ = wanted_reserve_ == 0
                        ? reserve / 4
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

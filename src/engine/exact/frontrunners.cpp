// Draws the lists of frontrunners, and adapts their windows.
#include "engine/exact/frontrunners.hpp"

#include <algorithm>
#include <numeric>

namespace tightrope {
namespace {

constexpr size_t kFewRows = 64;     // a list of up to this many rows needs no further one
constexpr double kWantedRows = 32;  // in the innermost list
constexpr double kShrinkage = 5;    // how many times shorter than the one before a list should be

// A list is renewed when this part of its span is over, since a search that fails costs more.
constexpr double kUsedSpan = 0.9;
constexpr double kGrowthOnRenewal = 1.03;  // of the span
constexpr double kGrowthOnFailure = 1.3;   // of the span or the margin, whichever fell short

}  // namespace

Frontrunners::Frontrunners(const Neurons& neurons, const CandidateStore& store)
    : neurons_(neurons), store_(store) {
  for (size_t depth = 1; depth < lists_.size(); ++depth) {
    lists_[depth].span = std::pow(kShrinkage, -static_cast<double>(depth));
    lists_[depth].margin = 0.01 * lists_[depth].span;
  }
}

inline void Frontrunners::List::resize(size_t size) {
  if (size + kRowPadding > rows.stride) {
    const size_t stride = (size + size / 8) / kRowPadding * kRowPadding + 2 * kRowPadding;
    LargeVector<double> larger(CopiedRows::kColumns * stride);
    for (size_t column = 0; column < CopiedRows::kColumns; ++column)
      std::copy_n(rows.first + column * rows.stride, rows.size, &larger[column * stride]);
    memory = std::move(larger);
    rows = {memory.data(), stride};
    records.resize(stride);
    inner_rows.resize(stride);
  }
  rows.size = size;
  std::fill_n(rows.thresholds() + size, kRowPadding, kInfinity);
}

inline void Frontrunners::copy(size_t record, const CopiedRows& rows, size_t row) const {
  const Candidate candidate = store_[record];
  const double kernel = store_.kernel(record)[0];
  rows.own()[row] = candidate.own;
  rows.rises()[row] = candidate.rise;
  rows.thresholds()[row] = candidate.threshold;
  rows.kernels()[row] = kernel;
}

void Frontrunners::fill(std::span<const Candidates> cones, double longest_kernel, Interval quiet) {
  quiet_ = quiet;
  longest_kernel_ = longest_kernel;
  lead_factor_ = (1 - kRounding) / longest_kernel;
  List& all = lists_[0];
  if (store_.size() + kRowPadding > all.rows.stride) all = {};  // frees it before it grows
  all.resize(store_.size());
  const CopiedRows rows = all.rows;
  for (size_t record = 0; record < rows.size; ++record) copy(record, rows, record);
  std::iota(all.records.data(), all.records.data() + rows.size, 0);
  // A record that a later one has replaced keeps its row, but cannot fire.
  if (!std::ranges::all_of(cones, [](const Candidates& cone) { return cone.holds(0); })) {
    for (size_t record = 0; record < rows.size; ++record) {
      if (!cones[store_[record].cone].holds(record)) rows.thresholds()[record] = kInfinity;
    }
  }
  innermost_ = &all;
  renew_at_ = rows.size > kFewRows ? 0 : kInfinity;
}

// Drops the lists whose windows are nearly over, and draws new ones. If no list gets short enough,
// the next search tries again.
void Frontrunners::renew(double phase) {
  constexpr size_t least_searches = 8;  // that make a new usual interval
  for (; phase >= innermost_->renew_at; --innermost_) innermost_->span *= kGrowthOnRenewal;
  if (searches_lately_ >= least_searches) {
    usual_ = std::exchange(swept_lately_, Interval::none());
    searches_lately_ = 0;
  }
  usual_ = hull(usual_, swept_lately_);
  renew_at_ = 0;
  if (usual_.lowest == kInfinity) return;
  for (; innermost_->rows.size > kFewRows; ++innermost_) {
    if (innermost_ == &lists_.back() || !draw(phase)) return;
  }
  renew_at_ = innermost_->renew_at;
  for (const size_t record : std::span(innermost_->records).first(innermost_->rows.size))
    neurons_.prefetch_voltage(store_[record].neuron);
}

// Draws the list after the innermost. Returns false if it would not be half as long, as when the
// neurons tie.
inline bool Frontrunners::draw(double phase) {
  List& outer = *innermost_;
  List& list = innermost_[1];
  list.margin = std::clamp(list.margin, 1e-12, 1e9);
  list.span = std::clamp(list.span, 1e-15, 1.0);
  list.window = {
      overlap(hull(usual_.widened(list.margin * longest_kernel_), quiet_), outer.window.interval),
      phase, std::min(phase + list.span, outer.window.until)};
  list.renew_at =
      std::min(outer.renew_at, phase + list.span < 1 ? phase + kUsedSpan * list.span : kInfinity);

  list.origins.resize(std::max(outer.rows.size, list.origins.size()));
  const size_t size = loops_.find_admitted(outer.rows, list.window, list.origins.data());
  tested_ += outer.rows.size;
  const double wanted = std::max(static_cast<double>(outer.rows.size) / kShrinkage, kWantedRows);
  const double surplus = static_cast<double>(size) / wanted;
  if (surplus > 1 || surplus < 0.25) {
    const double factor = 1 / std::clamp(std::sqrt(surplus), 0.5, 2.0);
    list.margin *= factor;
    list.span *= factor;
  }
  if (2 * size > outer.rows.size) return false;

  list.resize(size);
  const CopiedRows from = outer.rows;
  const CopiedRows to = list.rows;
  for (size_t row = 0; row < size; ++row) {
    const size_t origin = list.origins[row];
    to.own()[row] = from.own()[origin];
    to.rises()[row] = from.rises()[origin];
    to.thresholds()[row] = from.thresholds()[origin];
    to.kernels()[row] = from.kernels()[origin];
    list.records[row] = outer.records[origin];
    outer.inner_rows[origin] = static_cast<uint32_t>(row);
  }
  return true;
}

void Frontrunners::drop_innermost(bool has_run_out_of_time) {
  (has_run_out_of_time ? innermost_->span : innermost_->margin) *= kGrowthOnFailure;
  --innermost_;
  renew_at_ = 0;
}

// A delayed spike brings its neuron nearer when it arrives, perhaps into a window. Where the neuron
// can fire neither before nor after, a list may keep its old copy, which cannot fire either.
void Frontrunners::follow_other(size_t record, double before) {
  const Candidate now = store_[record];
  Candidate earlier = now;
  earlier.own = before;
  const double kernel = store_.kernel(record)[0];
  // Once a neuron can fire in the quiet interval, that interval no longer widens its side.
  double& bound = kernel > 0 ? quiet_.highest : quiet_.lowest;
  if (kernel != 0 && Window{{bound, bound}}.admits(now, kernel))
    bound = kernel > 0 ? -kInfinity : kInfinity;

  size_t row = record;
  for (List* list = lists_.data();; ++list) {
    if (row == list->rows.size) {
      list->resize(row + 1);
      if (list == innermost_ && row >= kFewRows) renew_at_ = 0;
    }
    copy(record, list->rows, row);
    list->records[row] = static_cast<uint32_t>(record);
    if (list == innermost_) return;

    List& inner = list[1];
    if (!inner.window.admits(now, kernel) && !inner.window.admits(earlier, kernel)) return;
    uint32_t& inner_row = list->inner_rows[row];
    if (inner_row >= inner.rows.size || inner.origins[inner_row] != row) {
      inner_row = static_cast<uint32_t>(inner.rows.size);
      inner.origins.resize(std::max(inner.rows.size + 1, inner.origins.size()));
      inner.origins[inner_row] = static_cast<uint32_t>(row);
    }
    row = inner_row;
  }
}

size_t Frontrunners::lowest_neuron_at(double urgency) const {
  const List& list = *innermost_;
  size_t best = 0;
  size_t lowest = SIZE_MAX;
  for (size_t row = 0; row < list.rows.size; ++row) {
    if (list.rows.urgencies()[row] != urgency) continue;
    const size_t neuron = store_[list.records[row]].neuron;
    if (neuron < lowest) std::tie(best, lowest) = std::pair(row, neuron);
  }
  return best;
}

}  // namespace tightrope

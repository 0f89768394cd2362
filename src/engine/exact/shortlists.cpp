// Builds and searches the nested lists of candidates, and keeps their forecasts up to date.
#include "engine/exact/shortlists.hpp"

#include <cmath>

#include "engine/exact/full_scan.hpp"

namespace tightrope {
namespace {

constexpr size_t kFewCandidates = 96;  // a list up to this long gets no deeper level
constexpr size_t kLevels = 8;

}  // namespace

Shortlists::Shortlists(const EulerUpdate& update)
    : neurons_(update.neurons()),
      shared_rise_(update.shared_rise()),
      from_(neurons_.dimensions()),
      to_(from_),
      path_(from_.size()) {
  const double scale = neurons_.description().kernel_norm;
  const size_t size = from_.size();
  levels_.push_back({Candidates(size), Forecast(size, scale, 64)});
  levels_.resize(kLevels, {Candidates(size), Forecast(size, scale, 8)});
}

// A miss costs several steps' work, so the margins shrink slowly. They shrink faster when they
// admit more candidates.
void Shortlists::forecast(double now, double from, double until) {
  const double share =
      static_cast<double>(candidates().size()) / static_cast<double>(neurons_.description().size);
  levels_[0].forecast.shrink_margins(std::min(0.001 + share, 0.05) /
                                     static_cast<double>(from_.size() * from_.size()));
  depth_ = 0;
  share_path(now);
  levels_[0].forecast.renew(from, until);
}

void Shortlists::forget() {
  path_spikes_ = 0;
  path_.clear();
  for (Level& level : levels_) level.forecast.forget();
}

void Shortlists::start(VectorView message) { levels_[0].neurons.unpack(message); }

inline void Shortlists::locate(double phase, std::span<double> point) const {
  for (size_t j = 0; j < point.size(); ++j)
    point[j] = neurons_.shared()[j] + (phase - 1) * shared_rise_[j];
}

inline void Shortlists::extend_path(VectorView from, VectorView to,
                                    std::optional<double> interval) {
  path_.include(from);
  path_.include(to);
  if (!interval) return;
  ++path_spikes_;
  interval_ += (*interval - interval_) / 64;
}

void Shortlists::note(double phase, std::optional<double> spike_phase) {
  locate(phase, from_);
  locate(spike_phase.value_or(1), to_);
  extend_path(from_, to_, spike_phase ? std::optional(*spike_phase - phase) : std::nullopt);
}

void Shortlists::share_path(double phase) {
  locate(phase, from_);
  path_.include(from_);
  for (size_t depth = 0; depth <= deepest_; ++depth)
    levels_[depth].forecast.note(path_, path_spikes_);
  path_.clear();
  path_.include(from_);
  path_spikes_ = 0;
}

inline bool Shortlists::wants_shorter_list() const {
  const size_t size = levels_[depth_].neurons.size();
  if (size <= kFewCandidates || depth_ + 1 == kLevels) return false;
  return depth_ == 0 || 3 * size < levels_[depth_ - 1].neurons.size();
}

void Shortlists::draw_up(double phase) {
  const Level& longer = levels_[depth_];
  Level& level = levels_[++depth_];
  deepest_ = std::max(deepest_, depth_);
  share_path(phase);
  const auto size = static_cast<double>(longer.neurons.size());
  const double spikes = std::max(6 + std::sqrt(size) / 2, size / 24);
  level.forecast.shrink_margins(0.02);  // a miss costs only a few spikes' work
  level.forecast.renew(phase, phase + spikes * interval_, &longer.forecast);
  find_within_reach(longer.neurons.columns(), level.forecast.window(), longer.neurons.slots(),
                    found_);
  level.neurons.copy(longer.neurons.columns(), found_);
  found_.clear();
  work_ += longer.neurons.size() + 4 * level.neurons.size();
}

// Each forecast lies within the one above it, so only the deepest has to be checked. If that one
// fails, the list above is searched instead.
std::optional<MostUrgent> Shortlists::first(double phase, auto dimensions) {
  const auto ends_soon = [&](double until) { return until < 1 && phase + interval_ > until; };
  while (depth_ > 0 && ends_soon(levels_[depth_].forecast.window().until)) --depth_;
  while (wants_shorter_list()) draw_up(phase);

  const std::span from(from_.data(), dimensions);
  const std::span to(to_.data(), dimensions);
  locate(phase, from);
  for (;; --depth_) {
    Level& level = levels_[depth_];
    MostUrgent first =
        first_crossing(level.neurons.columns(), {neurons_.shared(), shared_rise_, 1 - phase},
                       level.neurons.slots());
    work_ += level.neurons.size();
    end_phase_ = phase_of(first.urgency, phase);
    locate(end_phase_, to);
    if (!level.forecast.confirms(from, to, end_phase_)) {
      if (depth_ == 0) return std::nullopt;
      continue;
    }
    const bool fires = first.urgency > -kInfinity;
    extend_path(from, to, fires ? std::optional(end_phase_ - phase) : std::nullopt);
    for (size_t depth = depth_; fires && depth > 0; --depth)
      first.slot = levels_[depth].neurons.label(levels_[depth].first = first.slot);
    levels_[0].first = first.slot;
    return first;
  }
}

std::optional<MostUrgent> Shortlists::first(double phase) {
  return unrolled(from_.size(), [&](auto dimensions) { return first(phase, dimensions); });
}

}  // namespace tightrope

// Predicts where the shared part of the voltage (see Quantity) will be, so that the candidate
// search of the rule exact can ignore the neurons that cannot reach threshold from there.
#pragma once

#include "neurons/vector_loops.hpp"

namespace tightrope {

/// Guesses a region in which the shared part will stay: the region that it visited during the last
/// spikes, plus a margin. The guess affects the speed of a search, and never the spikes it finds.
class Forecast {
 public:
  /// `scale` is the typical ‖Γ‖, which is the unit of the margins. The forecast remembers about the
  /// last `span` to 2·`span` spikes. In one dimension the two sides have separate margins, because
  /// only a side that drifts outwards needs a wide one.
  Forecast(size_t dimensions, double scale, size_t span);

  /// Records that the shared part has moved within `path` while `spikes` spikes were fired.
  void note(const Region& path, size_t spikes);
  /// Discards the recorded paths, and sets the margins to their minimum.
  void forget();

  /// Shrinks the margins by the fraction `part`. They grow only after a miss (see `confirms`).
  void shrink_margins(double part);

  /// Makes a new guess for the phases `from` to `until` of a step. If `outer` is given, the guess
  /// is confined to that forecast's region and ends no later.
  void renew(double from, double until, const Forecast* outer = nullptr);

  /// The window to select candidates with: the guess, widened to allow for rounding.
  const SearchWindow& window() const { return window_; }

  /// Whether the straight path from `start` to `end`, which ends at `end_phase`, stays within the
  /// guess and its time. Leaving the region is a miss, and the next `renew` widens the margins.
  bool confirms(VectorView start, VectorView end, double end_phase) {
    if (end_phase > window_.until) return false;
    has_missed_ = !guess_.contains(start) || !guess_.contains(end);  // the region is convex
    return !has_missed_;
  }

 private:
  void learn_from_miss();

  double scale_;
  size_t span_;
  double margin_below_;
  double margin_above_;
  bool has_missed_ = false;
  Region older_;   // where the shared part was in the previous span of spikes
  Region recent_;  // where it has been since
  size_t recent_spikes_ = 0;
  Region guess_;
  SearchWindow window_;
};

}  // namespace tightrope

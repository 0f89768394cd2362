#pragma once

#include "neurons/vector_kernels.hpp"

namespace tightrope {

/// Guesses from the last spikes a region in which the shared part of the voltage will stay.
/// The guess decides how fast a search is, and never what it finds.
class Forecast {
 public:
  /// `scale` is ‖Γ‖. It remembers one to two times `span` spikes, and adds a margin around them.
  /// In one dimension each side has its own, since one that drifts outwards needs a wide one.
  Forecast(size_t dimensions, double scale, size_t span);

  /// Learns where the shared part has been, over so many spikes.
  void note(const Region& path, size_t spikes);
  void forget();

  /// Takes a part of the margins away. Only a miss makes them grow.
  void shrink_margins(double part);

  /// Makes a new guess, for a part of a step. It stays within an `outer` one.
  void renew(double from, double until, const Forecast* outer = nullptr);

  /// What to screen with: the guess, and room for rounding.
  const SearchWindow& window() const { return window_; }

  /// Whether a straight path stays within the guess. If not, the next renewal learns from it.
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
  Region older_;
  Region recent_;
  size_t recent_spikes_ = 0;
  Region guess_;
  SearchWindow window_;
};

}  // namespace tightrope

#pragma once

#include "tightrope/neurons/vector_kernels.hpp"

namespace tightrope {

/// Guesses from the last spikes a region in which the shared part of the voltage will stay.
/// The guess decides how fast a search is, and never what it finds.
class Forecast {
 public:
  /// `scale` is ‖Γ‖. It remembers one to two times `span` spikes, and each renewal leaves `wear` of
  /// the margin that it adds around them.
  Forecast(size_t dimensions, double scale, size_t span, double wear);

  /// Learns where the shared part has been, over so many spikes.
  void note(const Region& path, size_t spikes);
  void forget();

  /// Makes a new guess, for a part of a step. It stays within an `outer` one.
  void renew(double from, double until, const Forecast* outer = nullptr);

  /// What to screen with: the guess, and room for rounding.
  const Outlook& outlook() const { return outlook_; }

  /// Whether a straight path stays within the guess. If it strays, the margin doubles.
  bool confirms(VectorView start, VectorView end, double end_phase) {
    if (end_phase > outlook_.until) return false;
    if (guess_.contains(start) && guess_.contains(end)) return true;  // the region is convex
    margin_ = std::min(2 * margin_, 1.0);
    return false;
  }

 private:
  double scale_;
  size_t span_;
  double wear_;
  double margin_;
  Region older_;
  Region recent_;
  size_t recent_spikes_ = 0;
  Region guess_;
  Outlook outlook_;
};

}  // namespace tightrope

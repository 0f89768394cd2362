#include "tightrope/engine/forecast.hpp"

#include <cmath>

namespace tightrope {
namespace {

// In units of ‖Γ‖.
constexpr double kFirstMargin = 1e-5;
constexpr double kLeastMargin = 2e-7;
constexpr double kRounding = 1e-8;

}  // namespace

Forecast::Forecast(size_t dimensions, double scale, size_t span, double wear)
    : scale_(scale),
      span_(span),
      wear_(wear),
      margin_(kFirstMargin),
      older_(dimensions),
      recent_(dimensions),
      guess_(dimensions),
      outlook_{guess_} {}

void Forecast::note(const Region& path, size_t spikes) {
  recent_.include(path);
  recent_spikes_ += spikes;
}

void Forecast::forget() {
  older_.clear();
  recent_.clear();
  margin_ = kLeastMargin;
}

void Forecast::renew(double from, double until, const Forecast* outer) {
  margin_ = std::max(kLeastMargin, margin_ * wear_);
  if (recent_spikes_ >= span_) {
    std::swap(older_, recent_);
    recent_.clear();
    recent_spikes_ = 0;
  }
  guess_.clear();
  guess_.include(older_);
  guess_.include(recent_);
  guess_.widen(margin_ * scale_);
  if (outer != nullptr) guess_.confine_to(outer->guess_);
  outlook_.region.clear();
  outlook_.region.include(guess_);
  outlook_.region.widen(kRounding * (scale_ + std::sqrt(guess_.squared_radius)));
  outlook_.from = from;
  outlook_.until = std::min(until, outer != nullptr ? outer->outlook_.until : 1);
}

}  // namespace tightrope

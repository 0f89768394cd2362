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
      margins_(2 * dimensions + 1, kFirstMargin * scale),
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
  std::ranges::fill(margins_, kLeastMargin * scale_);
 has_missed_ = false;
}

void Forecast::fit_margins() {
  for (double& margin : margins_) margin = std::max(kLeastMargin * scale_, margin * wear_);
  if (!std::exchange(has_missed_, false)) return;
  const auto grow = [&](double& margin, double excess) {
    if (excess > 0) margin = std::min(2 * margin + 4 * excess, scale_);
  };
  for (size_t j = 0; j < guess_.low.size(); ++j) {
    grow(margins_[2 * j], guess_.low[j] - recent_.low[j]);
    grow(margins_[2 * j + 1], recent_.high[j] - guess_.high[j]);
  }
  grow(margins_.back(), std::sqrt(recent_.squared_radius) - std::sqrt(guess_.squared_radius));
}

void Forecast::renew(double from, double until, const Forecast* outer) {
  fit_margins();
  if (recent_spikes_ >= span_) {
    std::swap(older_, recent_);
    recent_.clear();
    recent_spikes_ = 0;
  }
  for (size_t j = 0; j < guess_.low.size(); ++j) {
    guess_.low[j] = std::min(older_.low[j], recent_.low[j]) - margins_[2 * j];
    guess_.high[j] = std::max(older_.high[j], recent_.high[j]) + margins_[2 * j + 1];
  }
  const double radius = std::sqrt(std::max(older_.squared_radius, recent_.squared_radius)) + margins_.back();
  guess_.squared_radius = radius * radius;
  if (outer != nullptr) guess_.confine_to(outer->guess_);

  const auto with_room = [&](double side) { return side + kRounding * (scale_ + std::abs(side)); };
  for (size_t j = 0; j < guess_.low.size(); ++j) {
    outlook_.region.low[j] = -with_room(-guess_.low[j]);
    outlook_.region.high[j] = with_room(guess_.high[j]);
  }
  outlook_.region.squared_radius = std::pow(with_room(radius), 2);
  outlook_.from = from;
  outlook_.until = std::min(until, outer != nullptr ? outer->outlook_.until : 1);
}

}  // namespace tightrope

// Builds a Forecast's region from the recent path of the shared part, and adapts its margins.
#include "engine/exact/forecast.hpp"

#include <cmath>

namespace tightrope {
namespace {

// In units of ‖Γ‖.
constexpr double kFirstMargin = 1e-5;
constexpr double kLeastMargin = 2e-7;
constexpr double kRounding = 1e-8;

}  // namespace

Forecast::Forecast(size_t dimensions, double scale, size_t span)
    : scale_(scale),
      span_(span),
      margin_below_(kFirstMargin * scale),
      margin_above_(margin_below_),
      older_(dimensions),
      recent_(dimensions),
      guess_(dimensions),
      window_{guess_} {}

void Forecast::note(const Region& path, size_t spikes) {
  recent_.include(path);
  recent_spikes_ += spikes;
}

void Forecast::forget() {
  older_.clear();
  recent_spikes_ = 0;
  recent_.clear();
  margin_below_ = margin_above_ = kLeastMargin * scale_;
  has_missed_ = false;
}

void Forecast::shrink_margins(double part) {
  for (double* margin : {&margin_below_, &margin_above_})
    *margin = std::max(kLeastMargin * scale_, *margin * (1 - part));
}

// In one dimension only the margin on the side of the miss grows. A far miss may be a jump that
// does not recur, so one miss widens a margin at most 16-fold.
void Forecast::learn_from_miss() {
  const auto grow = [&](double& margin, double excess) {
    margin = std::min({2 * margin + 4 * excess, 16 * margin, scale_});
  };
  const double below = guess_.low[0] - recent_.low[0];
  const double above = recent_.high[0] - guess_.high[0];
  const bool alike = guess_.low.size() > 1;
  if (alike || below > 0) grow(margin_below_, alike ? 0 : below);
  if (alike || above > 0) grow(margin_above_, alike ? 0 : above);
}

void Forecast::renew(double from, double until, const Forecast* outer) {
  if (std::exchange(has_missed_, false)) learn_from_miss();
  if (recent_spikes_ >= span_) {
    std::swap(older_, recent_);
    recent_.clear();
    recent_spikes_ = 0;
  }
  for (size_t j = 0; j < guess_.low.size(); ++j) {
    guess_.low[j] = std::min(older_.low[j], recent_.low[j]) - margin_below_;
    guess_.high[j] = std::max(older_.high[j], recent_.high[j]) + margin_above_;
  }
  const double radius =
      std::sqrt(std::max(older_.squared_radius, recent_.squared_radius)) + margin_above_;
  guess_.squared_radius = radius * radius;
  if (outer != nullptr) guess_.confine_to(outer->guess_);

  const auto with_room = [&](double side) { return side + kRounding * (scale_ + std::abs(side)); };
  for (size_t j = 0; j < guess_.low.size(); ++j) {
    window_.region.low[j] = -with_room(-guess_.low[j]);
    window_.region.high[j] = with_room(guess_.high[j]);
  }
  window_.region.squared_radius = std::pow(with_room(radius), 2);
  window_.from = from;
  window_.until = std::min(until, outer != nullptr ? outer->window_.until : 1);
}

}  // namespace tightrope

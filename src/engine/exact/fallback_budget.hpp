#pragma once

#include <algorithm>
#include <cstdint>

namespace tightrope {

/// Weighs what the candidate search costs against the full scans that it saves, and lets it rest
/// ever longer while it loses. It counts work and not time, so all ranks decide alike.
class FallbackBudget {
 public:
  /// The next forecast starts from the last spikes of a rest.
  static constexpr uint64_t kShortestRest = 3;

  /// In units of a scan's look at one neuron.
  explicit FallbackBudget(double scan_cost) : scan_cost_(scan_cost) {}

  void gain(double scans, double work) {
    credit_ = std::min(2 * kAllowance, credit_ + scans - work / scan_cost_);
    if (credit_ == 2 * kAllowance) next_rest_ = std::max<double>(kShortestRest, next_rest_ * 7 / 8);
  }
  bool has_run_out() const { return credit_ < 0; }

  /// The spikes to leave to the scan now. They outweigh what the last try has lost.
  uint64_t rest() {
    const double length = std::max(next_rest_, 8 * (kAllowance - credit_));
    next_rest_ = std::min(2 * length, kLongestRest);
    credit_ = kAllowance;
    return static_cast<uint64_t>(length);
  }

 private:
  // In scans. A new forecast misses about ten times, and a miss costs three.
  static constexpr double kAllowance = 40;
  static constexpr double kLongestRest = 1 << 14;

  double scan_cost_;
  double credit_ = kAllowance;
  double next_rest_ = kShortestRest;
};

}  // namespace tightrope

// Decides when the candidate search of the rule exact should fall back to the full scan, and for
// how long.
#pragma once

#include <algorithm>
#include <cstdint>

namespace tightrope {

/// Keeps a credit: the full scans that the candidate search has saved, minus that search's own
/// cost. When the credit runs out, the full scan takes over for a number of spikes, called a rest.
/// Rests grow longer while the search keeps losing. The budget counts work and not time, so all
/// ranks decide alike.
class FallbackBudget {
 public:
  /// In spikes. The forecast after a rest is built from the rest's last kShortestRest spikes.
  static constexpr uint64_t kShortestRest = 3;

  /// `scan_cost` is the work of one full scan. The unit of work is a scan's test of one neuron.
  explicit FallbackBudget(double scan_cost) : scan_cost_(scan_cost) {}

  /// Credits the search with `scans` saved scans, and charges it for `work`.
  void gain(double scans, double work) {
    credit_ = std::min(2 * kAllowance, credit_ + scans - work / scan_cost_);
    if (credit_ == 2 * kAllowance) next_rest_ = std::max<double>(kShortestRest, next_rest_ * 7 / 8);
  }
  bool has_run_out() const { return credit_ < 0; }

  /// Starts a rest and restores the credit. Returns the number of spikes to leave to the full scan,
  /// which is large enough that the loss of the last attempt is small beside their cost.
  uint64_t rest() {
    const double length = std::max(next_rest_, 8 * (kAllowance - credit_));
    next_rest_ = std::min(2 * length, kLongestRest);
    credit_ = kAllowance;
    return static_cast<uint64_t>(length);
  }

 private:
  // The starting credit, in scans. A new forecast fails about ten times, at three scans a failure.
  static constexpr double kAllowance = 40;
  static constexpr double kLongestRest = 1 << 14;  // spikes

  double scan_cost_;
  double credit_ = kAllowance;
  double next_rest_ = kShortestRest;
};

}  // namespace tightrope

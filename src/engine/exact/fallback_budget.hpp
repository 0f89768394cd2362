// Decides when the search by cones should give way to the full scan, and for how long.
#pragma once

#include <algorithm>

namespace tightrope {

// Work in the units of FallbackBudget.
constexpr double kCollectiveWork = 1500;
constexpr double kConeWork = 40;       // to test a cone's candidates, or to renew it for a step
constexpr double kLineWork = 0.3;      // to compare a candidate's line with a reach
constexpr double kCandidateWork = 50;  // to pick, send and store one
constexpr double kMemberWork = 8;      // to look at a neuron when its cone needs more candidates

/// Keeps a credit: the work of the full scans that the search has saved, less the search's own. It
/// counts work and not time, so that all ranks decide alike. The unit is roughly a nanosecond.
class FallbackBudget {
 public:
  /// `scan` is the work of one full scan, and `allowance` what a new attempt may lose.
  FallbackBudget(double scan, double allowance)
      : scan_(scan), allowance_(allowance), credit_(allowance) {}

  void spend(double work) { credit_ -= work; }
  bool has_run_out() const { return credit_ < 0; }

  /// Credits work that the full scan would have done.
  void save_scans(size_t count) { save(static_cast<double>(count) * scan_); }
  void save(double work) {
    credit_ += work;
    if (credit_ < 2 * allowance_) return;
    credit_ = 2 * allowance_;
    pause_factor_ = kLeastFactor;
  }

  /// Ends an attempt, and returns the number of scans to make before the next. They cost as much as
  /// the attempt can have lost, and twice as much after each further failure.
  size_t give_up() {
    const double scans = pause_factor_ * (allowance_ - std::min(credit_, 0.0)) / scan_;
    pause_factor_ = std::min(2 * pause_factor_, kMostFactor);
    credit_ = allowance_;
    return 1 + static_cast<size_t>(scans);
  }

 private:
  static constexpr double kLeastFactor = 1;
  static constexpr double kMostFactor = 256;

  double scan_;
  double allowance_;
  double credit_;
  double pause_factor_ = kLeastFactor;
};

}  // namespace tightrope

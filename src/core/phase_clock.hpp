#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <numeric>
#include <string_view>
#include <utility>

namespace tightrope {

enum class Phase { update, choice, exchange, delivery, recording };
constexpr std::array<std::string_view, 5> kPhaseNames{"update", "choice", "exchange", "delivery",
                                                      "recording"};

/// Shares wall time out among the phases of a step. Reading the clock would show in a small
/// network's step, so it takes the shares from one step in `stride`.
class PhaseClock {
 public:
  explicit PhaseClock(uint64_t stride = 1) : stride_(stride) {}

  void start() { started_ = Clock::now(); }

  void start_step() {
    enter(Phase::update);
    running_ = --wait_ == 0;
    if (!running_) return;
    wait_ = stride_;
    since_ = Clock::now();
  }

  void stop() {
    enter(Phase::update);
    running_ = false;
    elapsed_ += Clock::now() - started_;
  }

  /// Returns the phase that it leaves.
  Phase enter(Phase phase) {
    if (running_) {
      const auto now = Clock::now();
      spent_[static_cast<size_t>(phase_)] += now - std::exchange(since_, now);
    }
    return std::exchange(phase_, phase);
  }

  /// Its share of the time from each `start` to its `stop`.
  double seconds(size_t phase) const {
    const Seconds sampled = std::accumulate(spent_.begin(), spent_.end(), Clock::duration());
    return sampled.count() > 0 ? spent_.at(phase) / sampled * elapsed_.count() : 0;
  }

 private:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;

  uint64_t stride_;
  uint64_t wait_ = 1;
  bool running_ = false;
  Phase phase_ = Phase::update;
  Clock::time_point started_;
  Clock::time_point since_;
  Seconds elapsed_{};
  std::array<Clock::duration, kPhaseNames.size()> spent_{};
};

/// A phase that lasts as long as this object.
class During {
 public:
  During(PhaseClock& clock, Phase phase) : clock_(clock), outer_(clock.enter(phase)) {}
  ~During() { clock_.enter(outer_); }
  During(const During&) = delete;
  During& operator=(const During&) = delete;

 private:
  PhaseClock& clock_;
  Phase outer_;
};

}  // namespace tightrope

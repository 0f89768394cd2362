// Measures how one rank's wall time divides among the phases of a simulation step.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <numeric>
#include <string_view>
#include <utility>

namespace tightrope {

/// The phases of a step: updating the neurons, choosing which of them spike, exchanging the spikes
/// between ranks, delivering the spikes to their targets, and recording.
enum class Phase { update, choice, exchange, delivery, recording };
constexpr std::array<std::string_view, 5> kPhaseNames{"update", "choice", "exchange", "delivery",
                                                      "recording"};

/// Estimates the wall time spent in each phase. Reading the clock in every step would slow a small
/// network, so only one step in `stride` is timed, and the total time is divided among the phases
/// in the proportions of the timed steps.
class PhaseClock {
 public:
  explicit PhaseClock(uint64_t stride = 1) : stride_(stride) {}

  /// Begins a stretch of steps, which `stop` ends. Only time within such stretches counts.
  void start() { started_ = Clock::now(); }

  /// Called at the beginning of every step. Enters Phase::update, and decides whether this step is
  /// timed.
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

  /// Switches to `phase` and returns the previous phase.
  Phase enter(Phase phase) {
    if (running_) {
      const auto now = Clock::now();
      spent_[static_cast<size_t>(phase_)] += now - std::exchange(since_, now);
    }
    return std::exchange(phase_, phase);
  }

  /// The estimated time in a phase, summed over all stretches. `phase` is an index into
  /// kPhaseNames.
  double seconds(size_t phase) const {
    const Seconds sampled = std::accumulate(spent_.begin(), spent_.end(), Clock::duration());
    return sampled.count() > 0 ? spent_.at(phase) / sampled * elapsed_.count() : 0;
  }

 private:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;

  uint64_t stride_;
  uint64_t wait_ = 1;     // steps until the next timed step
  bool running_ = false;  // whether the current step is timed
  Phase phase_ = Phase::update;
  Clock::time_point started_;                                // when the current stretch began
  Clock::time_point since_;                                  // when the current phase began
  Seconds elapsed_{};                                        // the total of all finished stretches
  std::array<Clock::duration, kPhaseNames.size()> spent_{};  // in timed steps only
};

/// Enters a phase for the lifetime of this object, and then returns to the previous phase.
class ScopedPhase {
 public:
  ScopedPhase(PhaseClock& clock, Phase phase) : clock_(clock), outer_(clock.enter(phase)) {}
  ~ScopedPhase() { clock_.enter(outer_); }
  ScopedPhase(const ScopedPhase&) = delete;
  ScopedPhase& operator=(const ScopedPhase&) = delete;

 private:
  PhaseClock& clock_;
  Phase outer_;
};

}  // namespace tightrope

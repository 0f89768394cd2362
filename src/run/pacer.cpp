// Adapts the length of a batch of steps to the wall time, and checks for NaN and infinity.
#include <fmt/format.h>

#include "core/errors.hpp"
#include "run/pacer.hpp"

namespace tightrope {
namespace {

constexpr double kBatchSeconds = 0.05;  // s; the wall time that a batch should take
constexpr uint64_t kLongestStride = 1U << 16U;
constexpr uint64_t kFiniteInterval = 200;  // steps between checks; a check costs about one step

}  // namespace

void Pacer::advance(Experiment& experiment) {
  const uint64_t from = experiment.steps_done();
  const uint64_t every = plan_.checkpoint.every;
  uint64_t until = std::min(from + batch_steps_, plan_.network.timing.steps);
  if (every > 0) until = std::min(until, (from / every + 1) * every);
  const Stopwatch stopwatch;
  experiment.advance(until);
  const double seconds = communicator_.greatest(stopwatch.seconds());
  if (seconds > 2 * kBatchSeconds) batch_steps_ = std::max<uint64_t>(1, batch_steps_ / 4);
  if (seconds < kBatchSeconds / 2 && until == from + batch_steps_)
    batch_steps_ = std::min(2 * batch_steps_, kLongestStride);
  if (until - checked_at_ >= kFiniteInterval) check_finite(experiment);
}

void Pacer::check_finite(const Experiment& experiment) {
  checked_at_ = experiment.steps_done();
  const double culprit = communicator_.greatest(
      experiment.is_finite() ? -1 : static_cast<double>(communicator_.rank()));
  if (culprit < 0) return;
  throw RunError(fmt::format("a neuron on rank {} is NaN or infinite at {:.6g} s; {}", culprit,
                             plan_.network.timing.time(checked_at_), plan_.network.advice.runaway));
}

}  // namespace tightrope

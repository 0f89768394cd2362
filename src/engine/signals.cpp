#include "tightrope/engine/signals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tightrope/core/errors.hpp"

namespace tightrope {
namespace {

/// The part of a step that lies between two times, which are in steps. An edge inside a step counts
/// in proportion, so that a pulse has the same area at any dt.
double share_of_step(uint64_t step, double start, double stop) {
  const auto before = [&](double time) {
    const double share = time - static_cast<double>(step);
    if (share < 1e-6) return 0.0;  // with room for rounding, in a whole number of steps
    return share > 1 - 1e-6 ? 1.0 : share;
  };
  return before(stop) - before(start);
}

[[noreturn]] void report_overflow(double time) {
  throw RunError(fmt::format(
      "the target overflows at {:.6g} s; check system-matrix and input, or shorten duration",
      time));
}

}  // namespace

InputSource::InputSource(const Network& network)
    : description_(network.input),
      timing_(network.timing),
      pulses_(description_.pulses),
      process_noise_{{network.seed, Purpose::input, network.trial},
                     std::vector<float>(kGroup * network.dimensions())},
      sensory_noise_{{network.seed, Purpose::sensory_noise, network.trial}, process_noise_.values},
      process_(description_.deviation.size()),
      process_loss_(process_.empty() ? 0 : timing_.dt / description_.correlation_time),
      process_kick_(description_.deviation) {
  scale(process_kick_, std::sqrt(2 * process_loss_));
  for (Pulse& pulse : pulses_) {
    pulse.start /= timing_.dt;
    pulse.stop /= timing_.dt;
  }
}

// Linear between the rows, and level beyond them.
void InputSource::add_table(double time, std::span<double> input) const {
  const Matrix& table = *description_.table;
  size_t before = 0;
  size_t after = table.rows() - 1;
  while (after - before > 1) {
    const size_t middle = (before + after) / 2;
    (table(middle, 0) <= time ? before : after) = middle;
  }
  const double length = table(after, 0) - table(before, 0);
  const double share = time >= table(after, 0) ? 1
                       : length > 0            ? std::max(0.0, (time - table(before, 0)) / length)
                                               : 0;
  for (size_t j = 0; j + 1 < table.columns(); ++j)
    input[j] += std::lerp(table(before, j + 1), table(after, j + 1), share);
}

void InputSource::add_noise(uint64_t step, std::span<double> input) {
  const double share = share_of_step(step, 0, description_.noise_until / timing_.dt);
  const double size = description_.noise * std::sqrt(share / timing_.dt);
  const float* normals = sensory_noise_.at(step);
  for (size_t j = 0; j < input.size() - description_.inner_dimensions; ++j)
    input[j] += size * normals[j * kGroup];
}

void InputSource::next(uint64_t step, std::span<double> input) {
  unrolled(input.size(), [&](auto size) { std::fill_n(input.data(), size_t{size}, 0.0); });
  for (const Pulse& pulse : pulses_)
    add(input, pulse.amplitude, share_of_step(step, pulse.start, pulse.stop));
  for (const Sine& sine : description_.sines) {
    const double angle = 2 * std::numbers::pi * sine.frequency * timing_.time(step) + sine.phase;
    add(input, sine.amplitude, std::sin(angle));
  }
  if (description_.table) add_table(timing_.time(step), input);
  if (!process_.empty()) {
    const float* normals = process_noise_.at(step);
    unrolled(process_.size(), [&](auto size) {
      for (size_t j = 0; j < size; ++j) {
        const double value = process_[j];
        process_[j] += -process_loss_ * value + process_kick_[j] * normals[j * kGroup];
        input[j] += value;
      }
    });
  }
  if (description_.noise > 0) add_noise(step, input);
}

Signals::Signals(const Network& network)
    : network_(network),
      source_(network),
      input_(network.dimensions()),
      target_(network.initial_state),
      velocity_(network.dimensions()) {
  const double dt = network.timing.dt;
  for (const Population& population : network.populations) {
    readouts_.push_back({target_, Vector(input_.size()), 1 - population.decoder_leak * dt});
    if (population.readout_rise) readouts_.back().share = *population.readout_rise * dt;
  }
}

void Signals::advance(uint64_t step) {
  source_.next(step, input_);
  unrolled(input_.size(), [&](auto size) {
    const std::span target(target_.data(), size);
    for (size_t j = 0; j < size; ++j)
      velocity_[j] = input_[j] + dot(target, network_.system.row(j));
    tightrope::add(target, {velocity_.data(), size}, network_.timing.dt);
    if (!std::isfinite(squared_norm(target))) report_overflow(network_.timing.time(step));
    for (Readout& readout : readouts_) {
      scale({readout.estimate.data(), size}, readout.retention);
      if (!readout.share) continue;
      tightrope::add(readout.estimate, readout.arriving, *readout.share);
      scale(readout.arriving, 1 - *readout.share);
    }
  });
}

void Signals::keep(Archive& archive) {
  source_.keep(archive);
  archive.keep("signals/target", target_);
  for (size_t p = 0; p < readouts_.size(); ++p) {
    archive.keep("signals/estimate_" + network_.populations[p].name, readouts_[p].estimate);
    archive.keep("signals/arriving_" + network_.populations[p].name, readouts_[p].arriving);
  }
}

}  // namespace tightrope

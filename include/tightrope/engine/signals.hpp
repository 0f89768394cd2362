#pragma once

#include "tightrope/network/network.hpp"
#include "tightrope/neurons/spikes.hpp"
#include "tightrope/parallel/archive.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// Makes c(t), one step after another.
class InputSource {
 public:
  explicit InputSource(const Network& network);

  /// The input that drives `step`.
  void next(uint64_t step, std::span<double> input);

  void keep(Archive& archive) { archive.keep("signals/process", process_); }

 private:
  /// Normal numbers for each dimension, drawn for a group of steps at a time.
  struct Normals {
    RandomStream stream;
    std::vector<float> values;
    uint64_t group = UINT64_MAX;

    /// Those of the dimensions lie kGroup apart.
    const float* at(uint64_t step) {
      if (step / kGroup != group) stream.fill_normal(0, group = step / kGroup, values);
      return &values[step % kGroup];
    }
  };

  void add_table(double time, std::span<double> input) const;
  void add_noise(uint64_t step, std::span<double> input);

  const Input& description_;
  Timing timing_;
  std::vector<Pulse> pulses_;  // with their times in steps
  Normals process_noise_;
  Normals sensory_noise_;
  Vector process_;       // Ornstein-Uhlenbeck
  double process_loss_;  // in a step
  Vector process_kick_;
};

/// The input, the target and the readouts. Every rank computes all of them.
/// They take the same Euler step as the neurons: another scheme would leave an error of order dt.
class Signals {
 public:
  explicit Signals(const Network& network);

  /// Moves to the end of `step`, before its spikes.
  void advance(uint64_t step);
  void add(const Spike& spike) {
    Readout& readout = readouts_[spike.population];
    tightrope::add(readout.share ? readout.arriving : readout.estimate, spike.kernel);
  }

  void keep(Archive& archive);

  VectorView input() const { return input_; }
  VectorView target() const { return target_; }
  VectorView estimate(size_t population = 0) const { return readouts_[population].estimate; }

 private:
  struct Readout {
    Vector estimate;
    Vector arriving;              // what spread-out spikes have yet to add to it
    double retention;             // of the estimate, in a step
    std::optional<double> share;  // of `arriving`, that arrives in a step
  };

  const Network& network_;
  InputSource source_;
  Vector input_;
  Vector target_;
  Vector velocity_;
  std::vector<Readout> readouts_;
};

}  // namespace tightrope

#pragma once

#include "parallel/archive.hpp"
#include "tightrope/network/network.hpp"
#include "tightrope/random/random.hpp"

namespace tightrope {

/// Makes c(t), one stretch of steps after another. No stretch passes a multiple of kGroup.
class InputSource {
 public:
  explicit InputSource(const Network& network);

  /// Writes the input that drives each of the steps, a row for each.
  void next(Range steps, double* rows);

  /// Takes back the last stretch.
  void undo() { process_ = process_before_; }

  void save_or_restore(Archive& archive) { archive.transfer("signals/process", process_); }

 private:
  const float* draw(const RandomStream& stream, uint64_t step);
  void add_table(double time, std::span<double> input) const;
  void add_process(Range steps, double* rows);
  void add_noise(Range steps, double* rows);

  const Input& description_;
  Timing timing_;
  size_t dimensions_;
  RandomStream process_stream_;
  RandomStream sensory_stream_;
  std::vector<float> normals_;
  Vector process_;  // Ornstein-Uhlenbeck
  Vector process_before_;
  double process_loss_;  // in a step
  Vector process_kick_;
};

}  // namespace tightrope

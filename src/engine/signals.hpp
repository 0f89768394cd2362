// The J-dimensional signals of a run: the input c, the target x with dx/dt = A·x + c, and each
// population's readout x̂, which is its filtered spikes.
#pragma once

#include "engine/input_source.hpp"
#include "neurons/spikes.hpp"

namespace tightrope {

/// Holds the input, the target and the readouts. Every rank computes all of them. They take the
/// same Euler step as the neurons, because another scheme would leave an error of order dt.
///
/// The input and the target are computed ahead for a stretch of up to kGroup steps, which saves a
/// small network a tenth of its time. The values of the stretch's earlier steps stay readable, so
/// that a meter can catch up on several steps at once.
class Signals {
 public:
  explicit Signals(const Network& network);

  /// Moves to the end of `step`, before that step's spikes are added. Throws RunError if the target
  /// overflows.
  void advance(uint64_t step);

  /// Adds a spike of the current step to its population's readout.
  void add(const Spike& spike) {
    Readout& readout = readouts_[spike.population];
    tightrope::add(readout.share ? readout.arriving : readout.estimates.row(row_), spike.kernel);
  }

  /// Whether the next `advance` starts a new stretch, and so overwrites the earlier steps' values.
  bool ends_stretch() const { return row_ == stretch_.size(); }

  /// The number of steps after the last one whose input is known already, and the input `ahead`
  /// steps after the last one.
  size_t steps_known_ahead() const { return stretch_.size() - row_; }
  VectorView input_ahead(size_t ahead) const { return inputs_.row(row_ + ahead); }

  void save_or_restore(Archive& archive);

  // The input during the last step, and the target and a readout at its end. `ago` goes back that
  // many steps, within the current stretch. The values of later steps follow in memory.
  VectorView input(size_t ago = 0) const { return inputs_.row(row_ - ago); }
  VectorView target(size_t ago = 0) const { return targets_.row(row_ - ago); }
  VectorView estimate(size_t population = 0, size_t ago = 0) const {
    return readouts_[population].estimates.row(row_ - ago);
  }

 private:
  struct Readout {
    Matrix estimates;  // x̂, with rows as in `targets_`
    Vector arriving;   // with Population::readout_rise, what past spikes have yet to add to x̂
    double retention;  // 1 − λd·dt
    std::optional<double> share;  // the fraction of `arriving` that reaches x̂ in one step
  };

  void start_stretch(uint64_t step);
  void end_stretch_after(size_t steps);
  size_t integrate_target(auto dimensions);

  const Network& network_;
  InputSource source_;
  Range stretch_;  // the steps of the current stretch
  /// The number of the stretch's steps that are done, which is also the current row of each matrix.
  /// Row 0 holds the values from before the stretch.
  size_t row_ = 0;
  Matrix inputs_;
  Matrix targets_;
  std::vector<Readout> readouts_;
};

}  // namespace tightrope

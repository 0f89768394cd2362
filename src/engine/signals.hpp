#pragma once

#include "engine/input_source.hpp"
#include "neurons/spikes.hpp"

namespace tightrope {

/// The input, the target and the readouts. Every rank computes all of them.
/// They take the same Euler step as the neurons: another scheme would leave an error of order dt.
///
/// It works out the input and the target for a stretch of steps ahead, and remembers the steps of
/// that stretch. That saves a small network a tenth of its time.
class Signals {
 public:
  explicit Signals(const Network& network);

  /// Moves to the end of `step`, before its spikes.
  void advance(uint64_t step);
  void add(const Spike& spike) {
    Readout& readout = readouts_[spike.population];
    tightrope::add(readout.share ? readout.arriving : readout.estimates.row(row_), spike.kernel);
  }

  /// Whether the next step starts another stretch.
  bool ends_stretch() const { return row_ == stretch_.size(); }

  void save_or_restore(Archive& archive);

  // At the end of the last step, or of one that came so many before it in its stretch.
  // Those of the later steps follow in memory.
  VectorView input() const { return inputs_.row(row_); }
  VectorView target(size_t ago = 0) const { return targets_.row(row_ - ago); }
  VectorView estimate(size_t population = 0, size_t ago = 0) const {
    return readouts_[population].estimates.row(row_ - ago);
  }

 private:
  struct Readout {
    Matrix estimates;
    Vector arriving;              // what spread-out spikes have yet to add
    double retention;             // of the estimate, in a step
    std::optional<double> share;  // of `arriving`, that arrives in a step
  };

  void start_stretch(uint64_t step);
  void end_stretch_after(size_t steps);
  size_t follow_target(auto dimensions);

  const Network& network_;
  InputSource source_;
  Range stretch_;
  size_t row_ = 0;  // the steps of it that are done. Row 0 of each matrix is from before them.
  Matrix inputs_;
  Matrix targets_;
  std::vector<Readout> readouts_;
};

}  // namespace tightrope

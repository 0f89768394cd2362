#pragma once

#include "record/recorder.hpp"

namespace tightrope {

/// /signals, for spiking and rate networks alike.
class SignalStreams {
 public:
  SignalStreams(ResultFile& file, const Network& network, uint64_t every)
      : timing_(network.timing),
        rows_{"1", network.dimensions(), timing_.steps / every},
        time_(file.stream<double>("signals/time", {"ms", {}, rows_.expected_rows})),
        input_(file.stream<double>("signals/input", {"1/s", rows_.columns, rows_.expected_rows})),
        target_(file.stream<double>("signals/target", rows_)),
        estimate_(file.stream<double>("signals/estimate", rows_)) {}

  const hdf5::Layout& layout() const { return rows_; }

  void push(uint64_t steps_done, const Signals& signals, VectorView estimate) {
    time_.push(in_ms(timing_, steps_done));
    input_.push_row(signals.input());
    target_.push_row(signals.target());
    estimate_.push_row(estimate);
  }

 private:
  Timing timing_;
  hdf5::Layout rows_;
  Stream<double>& time_;
  Stream<double>& input_;
  Stream<double>& target_;
  Stream<double>& estimate_;
};

}  // namespace tightrope

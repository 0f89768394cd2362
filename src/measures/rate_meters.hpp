#pragma once

#include <cmath>
#include "measures/error_sums.hpp"
#include "rate/rate_simulation.hpp"
#include "record/signal_streams.hpp"

namespace tightrope {

/// Records and measures a rate network, as a Recorder does a spiking one.
class RateRecorder {
 public:
  RateRecorder(const Network& network, const Recording& recording, const RateSimulation& simulation,
               ResultFile& file, const Communicator& communicator, Warn warn);

  void observe();
  bool wants_to_stop() const { return ran_away_; }
  void save_or_restore(Archive& archive);
  void finish(Findings& findings);

 private:
  void measure_error(bool is_sample);
  void measure_loss(bool is_sample);
  Vector gathered(VectorView mine) const;

  const Network& network_;
  const Recording& recording_;
  const RateSimulation& simulation_;
  Communicator communicator_;
  Warn warn_;
  Stream<double>* time_ = nullptr;
  Stream<double>* rates_ = nullptr;
  Stream<double>* losses_ = nullptr;
  std::optional<SignalStreams> signals_;

  Vector kernels_;  // of the local neurons, if there is a target signal
  ErrorSums sums_;

  Vector response_;  // otherwise, theirs to the point input
  double total_response_ = 0;
  Vector field_;  // the rates when that input last was on
  double cost_ = 0;
  double loss_ = 1;
  double summed_loss_ = 0;
  double response_steps_ = NAN;
  bool ran_away_ = false;
};

}  // namespace tightrope

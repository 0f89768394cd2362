// Records /signals: the input, the target and the estimates, of a spiking or a rate network.
#include "record/recorder.hpp"

namespace tightrope {
namespace {

class SignalRecorder final : public Recorder {
 public:
  explicit SignalRecorder(const RecorderContext& context)
      : spiking_(context.spiking),
        rates_(context.rates),
        timing_(context.network.timing),
        every_(context.sampling.every),
        rows_{"1", context.network.dimensions(), timing_.steps / every_},
        time_(context.file->stream<double>("signals/time", {"ms", {}, rows_.expected_rows})),
        input_(context.file->stream<double>("signals/input",
                                            {"1/s", rows_.columns, rows_.expected_rows})),
        target_(context.file->stream<double>("signals/target", rows_)),
        estimate_(context.file->stream<double>("signals/estimate", rows_)) {
    const std::vector<Population>& populations = context.network.populations;
    for (size_t p = 1; p < populations.size(); ++p)
      others_.push_back(
          &context.file->stream<double>("signals/estimate_" + populations[p].name, rows_));
  }

  uint64_t neuron_interval() const override { return 0; }

  void observe() override {
    const uint64_t steps_done = rates_ != nullptr ? rates_->steps_done() : spiking_->steps_done();
    if (steps_done % every_ != 0) return;
    const Signals& signals = rates_ != nullptr ? rates_->signals() : spiking_->signals();
    time_.push(in_ms(timing_, steps_done));
    input_.push_row(signals.input());
    target_.push_row(signals.target());
    estimate_.push_row(rates_ != nullptr ? rates_->estimate() : signals.estimate());
    for (size_t k = 0; k < others_.size(); ++k) others_[k]->push_row(signals.estimate(k + 1));
  }

 private:
  const Simulation* spiking_;
  const RateSimulation* rates_;
  Timing timing_;
  uint64_t every_;
  hdf5::Layout rows_;
  Stream<double>& time_;
  Stream<double>& input_;
  Stream<double>& target_;
  Stream<double>& estimate_;
  std::vector<Stream<double>*> others_;  // the readouts of the populations after the first
};

RecorderPlan plan_signals(const Settings& settings, const Network& network) {
  if (!is_recorded(settings["record.signals"]) || network.dimensions() == 0) return {};
  return one_recorder<SignalRecorder>();
}

}  // namespace

RecorderKind signal_recorder() {
  return {{{"record.signals", "all", "input, target and estimate: all or none"}}, plan_signals};
}

}  // namespace tightrope

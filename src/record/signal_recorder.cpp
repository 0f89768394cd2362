// Records /signals: the input, the target and the estimates, of a spiking or a rate network.
#include <utility>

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

  bool can_skip_quiet_steps() const override { return true; }

  // The skipped steps and the latest one lie together in Signals, so `observe` takes them at once.
  void observe_skipped(size_t steps) override { skipped_ = steps; }

  void observe() override {
    const uint64_t done = rates_ != nullptr ? rates_->steps_done() : spiking_->steps_done();
    const size_t steps = 1 + std::exchange(skipped_, 0);
    if (every_ == 1) return sample(done, steps - 1, steps);
    for (uint64_t at = ((done - steps) / every_ + 1) * every_; at <= done; at += every_)
      sample(done, done - at, 1);
  }

 private:
  /// Records `count` consecutive steps, the first of which came `ago` steps before the latest.
  void sample(uint64_t done, size_t ago, size_t count) {
    const Signals& signals = rates_ != nullptr ? rates_->signals() : spiking_->signals();
    for (size_t k = 0; k < count; ++k) time_.push(in_ms(timing_, done - ago + k));
    input_.push_rows(signals.input(ago).data(), count);
    target_.push_rows(signals.target(ago).data(), count);
    const VectorView estimate = rates_ != nullptr ? rates_->estimate() : signals.estimate(0, ago);
    estimate_.push_rows(estimate.data(), count);
    for (size_t k = 0; k < others_.size(); ++k)
      others_[k]->push_rows(signals.estimate(k + 1, ago).data(), count);
  }

  const Simulation* spiking_;
  const RateSimulation* rates_;
  Timing timing_;
  uint64_t every_;
  size_t skipped_ = 0;  // the steps before the latest that are still to be recorded
  hdf5::Layout rows_;
  Stream<double>& time_;
  Stream<double>& input_;
  Stream<double>& target_;
  Stream<double>& estimate_;
  std::vector<Stream<double>*> others_;  // the readouts of the populations after the first
};

RecorderPlan plan_signals(const Settings& settings, const Network& network) {
  if (!is_recorded(settings["record.signals"]) || network.dimensions() == 0) return {};
  const size_t readouts = std::max<size_t>(network.populations.size(), 1);
  const size_t numbers = 1 + (2 + readouts) * network.dimensions();
  return one_recorder<SignalRecorder>({.file_per_sample = 8 * static_cast<double>(numbers)});
}

}  // namespace

RecorderKind signal_recorder() {
  return {{{"record.signals", "all", "input, target and estimate: all or none"}}, plan_signals};
}

}  // namespace tightrope

// Records /rates/time and /rates/neurons of a rate network, if record.signals asks for them.
#include "record/recorder.hpp"

namespace tightrope {
namespace {

class RateRecorder final : public Recorder {
 public:
  explicit RateRecorder(const RecorderContext& context)
      : simulation_(*context.rates),
        timing_(context.network.timing),
        every_(context.sampling.every),
        time_(context.file->stream<double>("rates/time", {"ms", {}, timing_.steps / every_})),
        rates_(context.file->stream<double>(
            "rates/neurons", {"1", context.network.neurons(), timing_.steps / every_},
            simulation_.local())) {}

  void observe() override {
    if (simulation_.steps_done() % every_ != 0) return;
    time_.push(in_ms(timing_, simulation_.steps_done()));
    rates_.push_rows(simulation_.rates().data());
  }

 private:
  const RateSimulation& simulation_;
  Timing timing_;
  uint64_t every_;
  Stream<double>& time_;
  Stream<double>& rates_;
};

RecorderPlan plan_rates(const Settings& settings, const Network& network) {
  if (!network.rates || !is_recorded(settings["record.signals"])) return {};
  return one_recorder<RateRecorder>(
      {.file_per_sample = 8 * static_cast<double>(1 + network.neurons())});
}

}  // namespace

RecorderKind rate_recorder() { return {{}, plan_rates}; }

}  // namespace tightrope

// Measures the coding error of a rate network that has a target signal.
#include "measures/error_sums.hpp"
#include "record/recorder.hpp"

namespace tightrope {
namespace {

class RateAccuracyMeter final : public Recorder {
 public:
  explicit RateAccuracyMeter(const RecorderContext& context)
      : simulation_(*context.rates),
        from_(context.sampling.measure_from),
        sums_(context.network.dimensions()) {}

  void observe() override {
    if (simulation_.steps_done() > from_)
      sums_.add_step(simulation_.signals().target(), simulation_.estimate());
  }

  // Format version 1 fixes the checkpoint item "measures" at seven numbers. The last five belong to
  // the response meter, which never runs together with this one. New meters use names of their own.
  void save_or_restore(Archive& archive) override {
    std::array<double, 7> numbers{sums_.squared_error, sums_.squared_target};
    archive.transfer("measures", numbers);
    sums_.squared_error = numbers[0];
    sums_.squared_target = numbers[1];
    sums_.save_or_restore_error(archive, "summed_error");
  }

  void finish(Findings& findings) override {
    sums_.summarise(simulation_.steps_done() - from_, findings);
  }

 private:
  const RateSimulation& simulation_;
  uint64_t from_;
  ErrorSums sums_;
};

RecorderPlan plan_rate_accuracy(const Settings& /*settings*/, const Network& network) {
  return network.rates && network.dimensions() > 0 ? one_recorder<RateAccuracyMeter>()
                                                   : RecorderPlan();
}

}  // namespace

RecorderKind rate_accuracy_meter() { return {{}, plan_rate_accuracy}; }

}  // namespace tightrope

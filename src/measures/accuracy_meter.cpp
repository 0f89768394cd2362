// Measures a spiking network's coding error and its mean firing rates.
#include <cmath>

#include "measures/error_sums.hpp"
#include "record/recorder.hpp"

namespace tightrope {
namespace {

class AccuracyMeter final : public Recorder {
 public:
  explicit AccuracyMeter(const RecorderContext& context)
      : simulation_(*context.spiking),
        network_(context.network),
        from_(context.sampling.measure_from),
        spikes_(network_.populations.size()),
        error_(network_.dimensions() - network_.input.inner_dimensions),
        before_(error_),
        drift_(error_),
        sums_(error_.size()) {}

  uint64_t neuron_interval() const override { return 0; }

  void observe() override {
    unrolled(error_.size(), [&](auto size) { measure(0, simulation_.spikes(), size); });
  }

  bool can_skip_quiet_steps() const override { return true; }
  void observe_skipped(size_t steps) override {
    unrolled(error_.size(), [&](auto size) {
      if (network_.rule != SpikeRule::exact) return measure_step_ends(steps, size);
      for (size_t ago = steps; ago > 0; --ago) measure(ago, std::array<Spike, 0>(), size);
    });
  }

  void save_or_restore(Archive& archive) override {
    archive.transfer_numbers("accuracy/sums", steps_, sums_.squared_error, sums_.squared_target);
    sums_.save_or_restore_error(archive, "accuracy/summed_error");
    archive.transfer("accuracy/spikes", spikes_);
    archive.transfer("accuracy/error", error_);
  }

  void finish(Findings& findings) override {
    if (!error_.empty()) sums_.summarise(steps_, findings);
    for (size_t p = 0; p < spikes_.size(); ++p) {
      const Population& population = network_.populations[p];
      const double exposure = static_cast<double>(population.size) * network_.timing.time(steps_);
      findings.highlight("rate_" + population.name, spikes_[p] / exposure, " Hz");
    }
  }

 private:
  /// Measures the step that came `ago` steps before the latest. `size` is the number of coded
  /// dimensions, which `unrolled` makes a constant if it is small.
  void measure(size_t ago, const auto& spikes, auto size) {
    const VectorView target = simulation_.signals().target(ago).first(size);
    const VectorView estimate = simulation_.signals().estimate(0, ago);
    for (size_t j = 0; j < size; ++j)
      before_[j] = std::exchange(error_[j], target[j] - estimate[j]);
    if (simulation_.steps_done() - ago <= from_) return;

    ++steps_;
    if (network_.rule == SpikeRule::exact) {
      sums_.squared_target += squared_norm(target);
      integrate_along_step(spikes, size);
    } else {
      sums_.add_step(target, estimate);
    }
    for (const Spike spike : spikes) ++spikes_[spike.population];
  }

  // Adds the skipped steps under any rule but `exact`. It need not update `error_`, because only
  // `exact` uses the error of the previous step.
  void measure_step_ends(size_t steps, auto size) {
    const uint64_t done = simulation_.steps_done();
    for (size_t ago = steps; ago > 0; --ago) {
      if (done - ago <= from_) continue;
      sums_.add_step(simulation_.signals().target(ago).first(size),
                     simulation_.signals().estimate(0, ago));
      ++steps_;
    }
  }

  // Under the rule `exact` the error is a sawtooth that may have many teeth in a step, so samples
  // at the ends of steps would alias it. The error is linear between spikes, so the error and its
  // square are integrated in closed form. Time is counted in fractions of the step.
  void integrate_along_step(const auto& spikes, auto size) {
    const std::span drift(drift_.data(), size);
    const std::span error(before_.data(), size);
    for (size_t j = 0; j < size; ++j) drift[j] = error_[j] - error[j];
    for (const Spike spike : spikes) add(drift, spike.kernel.first(size));

    const double squared_drift = squared_norm(drift);
    double phase = 0;
    double integral = 0;
    const auto move_to = [&](double next) {
      const double h = next - phase;
      integral += h * (squared_norm(error) + h * dot(error, drift) + h * h * squared_drift / 3);
      for (size_t j = 0; j < size; ++j) sums_.error[j] += h * (error[j] + h * drift[j] / 2);
      add(error, drift, h);
      phase = next;
    };
    for (const Spike spike : spikes) {
      move_to(spike.phase);
      add(error, spike.kernel.first(size), -1);
    }
    move_to(1);
    sums_.squared_error += integral;
  }

  const Simulation& simulation_;
  const Network& network_;
  uint64_t from_;       // the first step that is measured
  uint64_t steps_ = 0;  // the number of steps measured so far
  Vector spikes_;       // the spike count of each population
  Vector error_;        // x − x̂ at the end of the step
  Vector before_;       // x − x̂ at the start of the step
  Vector drift_;        // the change of x − x̂ over the step, without the jumps at spikes
  ErrorSums sums_;
};

RecorderPlan plan_accuracy_meter(const Settings& /*settings*/, const Network& network) {
  return network.rates ? RecorderPlan() : one_recorder<AccuracyMeter>();
}

}  // namespace

RecorderKind accuracy_meter() { return {{}, plan_accuracy_meter}; }

}  // namespace tightrope

#include <cmath>

#include "tightrope/record/recorders.hpp"

namespace tightrope {
namespace {

class AccuracyMeter final : public Recorder {
 public:
  AccuracyMeter(const Network& network, uint64_t from)
      : network_(network),
        from_(from),
        spikes_(network.populations.size()),
        error_(network.dimensions() - network.input.inner_dimensions),
        before_(error_),
        drift_(error_) {}

  void observe(const Simulation& simulation) override {
    unrolled(error_.size(), [&](auto size) { measure(simulation, 0, simulation.spikes(), size); });
  }

  bool can_catch_up() const override { return true; }
  void catch_up(const Simulation& simulation, size_t steps) override {
    unrolled(error_.size(), [&](auto size) {
      if (network_.rule != SpikeRule::exact) return measure_step_ends(simulation, steps, size);
      for (size_t ago = steps; ago > 0; --ago)
        measure(simulation, ago, std::array<Spike, 0>(), size);
    });
  }

  void keep(Archive& archive) override {
    archive.keep_numbers("accuracy/sums", steps_, squared_error_, squared_target_);
    archive.keep("accuracy/spikes", spikes_);
    archive.keep("accuracy/error", error_);
  }

  void finish(const Simulation& /*simulation*/, Findings& findings) override {
    Attributes& summary = findings.summary;
    if (!error_.empty()) summarise_error(squared_error_, squared_target_, steps_, summary);
    for (size_t p = 0; p < spikes_.size(); ++p) {
      const Population& population = network_.populations[p];
      const double exposure = static_cast<double>(population.size) * network_.timing.time(steps_);
      summary.emplace_back("rate_" + population.name, spikes_[p] / exposure);
    }
  }

 private:
  void measure(const Simulation& simulation, size_t ago, const auto& spikes, auto size) {
    const VectorView target = simulation.signals().target(ago).first(size);
    const VectorView estimate = simulation.signals().estimate(0, ago);
    for (size_t j = 0; j < size; ++j)
      before_[j] = std::exchange(error_[j], target[j] - estimate[j]);
    if (simulation.steps_done() - ago <= from_) return;

    ++steps_;
    squared_target_ += squared_norm(target);
    squared_error_ += network_.rule == SpikeRule::exact ? mean_along_step(spikes, size)
                                                        : squared_norm({error_.data(), size});
    for (const Spike spike : spikes) ++spikes_[spike.population];
  }

  // The step that is observed next renews `error_`, which only the rule exact looks back to.
  void measure_step_ends(const Simulation& simulation, size_t steps, auto size) {
    const uint64_t done = simulation.steps_done();
    double squared_target = squared_target_;
    double squared_error = squared_error_;
    for (size_t ago = steps; ago > 0; --ago) {
      if (done - ago <= from_) continue;
      const VectorView target = simulation.signals().target(ago).first(size);
      squared_target += squared_norm(target);
      squared_error += squared_distance(target, simulation.signals().estimate(0, ago));
      ++steps_;
    }
    squared_target_ = squared_target;
    squared_error_ = squared_error;
  }

  // The error is a sawtooth with many teeth to a step, and samples at step ends would alias it.
  // Between spikes it is linear, so its square integrates in closed form.
  double mean_along_step(const auto& spikes, auto size) {
    const std::span drift(drift_.data(), size);
    const std::span error(before_.data(), size);
    for (size_t j = 0; j < size; ++j) drift[j] = error_[j] - error[j];
    for (const Spike spike : spikes) add(drift, spike.kernel.first(size));

    const double steepness = squared_norm(drift);
    double phase = 0;
    double integral = 0;
    const auto move_to = [&](double next) {
      const double h = next - phase;
      integral += h * (squared_norm(error) + h * dot(error, drift) + h * h * steepness / 3);
      add(error, drift, h);
      phase = next;
    };
    for (const Spike spike : spikes) {
      move_to(spike.phase);
      add(error, spike.kernel.first(size), -1);
    }
    move_to(1);
    return integral;
  }

  const Network& network_;
  uint64_t from_;
  uint64_t steps_ = 0;
  double squared_error_ = 0;
  double squared_target_ = 0;
  Vector spikes_;
  Vector error_;   // x − x̂ at the end of the step
  Vector before_;  // and at its start
  Vector drift_;   // its change over the step, apart from spikes
};

}  // namespace

void summarise_error(double squared_error, double squared_target, uint64_t steps,
                     Attributes& summary) {
  summary.emplace_back("rmse", std::sqrt(squared_error / static_cast<double>(steps)));
  summary.emplace_back("relative_error", squared_target > 0
                                             ? std::sqrt(squared_error / squared_target)
                                             : std::nan(""));
  summary.emplace_back("target_rms", std::sqrt(squared_target / static_cast<double>(steps)));
}

std::unique_ptr<Recorder> accuracy_meter(const Network& network, uint64_t from) {
  return std::make_unique<AccuracyMeter>(network, from);
}

}  // namespace tightrope

#include "run/experiment.hpp"
#include "measures/rate_meters.hpp"

namespace tightrope {
namespace {

class SpikingExperiment final : public Experiment {
 public:
  SpikingExperiment(const Plan& plan, ResultFile& file, const Communicator& communicator,
                    const Warn& warn)
      : plan_(plan),
        communicator_(communicator),
        simulation_(plan.network, plan.method, communicator),
        recorders_(start_recording(plan.network, plan.recording, simulation_, file, warn)) {
    for (const auto& recorder : recorders_)
      (recorder->can_skip_quiet_steps() ? at_times_ : at_each_step_).push_back(recorder.get());
  }

  void advance(uint64_t until) override {
    const bool may_end = plan_.network.field.has_value();
    size_t left_out = 0;
    simulation_.clock().start();
    while (simulation_.steps_done() < until && !(may_end && wants_to_stop())) {
      simulation_.step();
      for (Recorder* recorder : at_each_step_) recorder->observe(simulation_);
      const bool may_be_last = may_end || simulation_.steps_done() == until;
      if (simulation_.spikes().empty() && !simulation_.signals().ends_stretch() && !may_be_last) {
        ++left_out;
        continue;
      }
      for (Recorder* recorder : at_times_) {
        if (left_out > 0) recorder->observe_skipped(simulation_, left_out);
        recorder->observe(simulation_);
      }
      left_out = 0;
    }
    simulation_.clock().stop();
  }

  uint64_t steps_done() const override { return simulation_.steps_done(); }
  bool wants_to_stop() const override {
    return std::ranges::any_of(recorders_, &Recorder::wants_to_stop);
  }
  bool is_finite() const override { return simulation_.is_finite(); }

  void save_or_restore(Archive& archive) override {
    simulation_.save_or_restore(archive);
    for (const auto& recorder : recorders_) recorder->save_or_restore(archive);
  }

  void finish(Findings& findings) override {
    const Network& network = plan_.network;
    Attributes& summary = findings.summary;
    summary.emplace_back("spike_rule", std::string(name_of(network.rule)));
    if (network.dimensions() > 0)
      summary.emplace_back("kernel_norm", network.populations[0].kernel_norm);
    for (const Population& population : network.populations)
      summary.emplace_back("size_" + population.name, uint64_t{population.size});
    for (const auto& recorder : recorders_) recorder->finish(simulation_, findings);
    summary.emplace_back("exchange_calls", simulation_.exchange().collectives());
    summary.emplace_back("exchange_bytes", simulation_.exchange().bytes());
    for (size_t phase = 0; phase < kPhaseNames.size(); ++phase) {
      double seconds = simulation_.clock().seconds(phase);
      communicator_.sum({&seconds, 1});
      summary.emplace_back(std::string(kPhaseNames.at(phase)) + "_seconds",
                           seconds / static_cast<double>(communicator_.size()));
    }
  }

 private:
  const Plan& plan_;
  Communicator communicator_;
  Simulation simulation_;
  Recorders recorders_;
  std::vector<Recorder*> at_each_step_;
  std::vector<Recorder*> at_times_;
};

class RateExperiment final : public Experiment {
 public:
  RateExperiment(const Plan& plan, ResultFile& file, const Communicator& communicator,
                 const Warn& warn)
      : size_(plan.network.rates->size),
        simulation_(plan.network, communicator),
        recorder_(plan.network, plan.recording, simulation_, file, communicator, warn) {}

  void advance(uint64_t until) override {
    while (simulation_.steps_done() < until && !wants_to_stop()) {
      simulation_.step();
      recorder_.observe();
    }
  }

  uint64_t steps_done() const override { return simulation_.steps_done(); }
  bool wants_to_stop() const override { return recorder_.wants_to_stop(); }
  bool is_finite() const override { return std::isfinite(squared_norm(simulation_.rates())); }

  void save_or_restore(Archive& archive) override {
    simulation_.save_or_restore(archive);
    recorder_.save_or_restore(archive);
  }

  void finish(Findings& findings) override {
    findings.summary.insert(findings.summary.end(),
                            {{"spike_rule", "none"}, {"size_neurons", size_}});
    recorder_.finish(findings);
  }

 private:
  uint64_t size_;
  RateSimulation simulation_;
  RateRecorder recorder_;
};

}  // namespace

std::unique_ptr<Experiment> start_experiment(const Plan& plan, ResultFile& file,
                                             const Communicator& communicator, const Warn& warn) {
  if (plan.network.rates) return std::make_unique<RateExperiment>(plan, file, communicator, warn);
  return std::make_unique<SpikingExperiment>(plan, file, communicator, warn);
}

}  // namespace tightrope

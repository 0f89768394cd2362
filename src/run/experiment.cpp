// The loops that step a spiking or a rate network and call its recorders.
#include "run/experiment.hpp"

#include <numeric>

namespace tightrope {
namespace {

class SpikingExperiment final : public Experiment {
 public:
  SpikingExperiment(const Plan& plan, ResultFile* file, const Communicator& communicator,
                    const Warn& warn)
      : network_(plan.network),
        communicator_(communicator),
        simulation_(plan.network, plan.method, communicator) {
    recorders_ = plan.recording.start(
        {network_, plan.recording.sampling, &simulation_, nullptr, file, communicator, warn});
    for (const auto& recorder : recorders_) {
      (recorder->can_skip_quiet_steps() ? skipping_ : at_each_step_).push_back(recorder.get());
      neuron_interval_ = std::gcd(neuron_interval_, recorder->neuron_interval());
    }
  }

  void advance(uint64_t until) override {
    const bool may_stop = std::ranges::any_of(recorders_, &Recorder::may_stop_run);
    size_t skipped = 0;
    uint64_t next_look = neuron_interval_ == 0 ? until : 0;
    simulation_.clock().start();
    while (simulation_.steps_done() < until && !(may_stop && wants_to_stop())) {
      const uint64_t done = simulation_.steps_done();
      if (neuron_interval_ > 1 && next_look <= done)
        next_look = std::min(until, (done / neuron_interval_ + 1) * neuron_interval_);
      simulation_.step(next_look);
      for (Recorder* recorder : at_each_step_) recorder->observe();
      // The recorders that skip quiet steps catch up at a spike, before Signals discards its
      // history, and in any step after which this loop may end.
      const bool may_be_last = may_stop || simulation_.steps_done() == until;
      if (simulation_.spikes().empty() && !simulation_.signals().ends_stretch() && !may_be_last) {
        ++skipped;
        continue;
      }
      for (Recorder* recorder : skipping_) {
        if (skipped > 0) recorder->observe_skipped(skipped);
        recorder->observe();
      }
      skipped = 0;
    }
    simulation_.clock().stop();
  }

  uint64_t steps_done() const override { return simulation_.steps_done(); }
  bool is_finite() const override { return simulation_.is_finite(); }

  void save_or_restore(Archive& archive) override {
    simulation_.save_or_restore(archive);
    for (const auto& recorder : recorders_) recorder->save_or_restore(archive);
  }

  void finish(Findings& findings) override {
    Attributes& summary = findings.summary;
    const std::string rule(name_of(network_.rule));
    summary.emplace_back("spike_rule", rule);
    findings.headline.push_back("rule " + rule);
    if (network_.dimensions() > 0)
      summary.emplace_back("kernel_norm", network_.populations[0].kernel_norm);
    for (const Population& population : network_.populations)
      summary.emplace_back("size_" + population.name, uint64_t{population.size});
    for (const auto& recorder : recorders_) recorder->finish(findings);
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
  const Network& network_;
  Communicator communicator_;
  Simulation simulation_;
  uint64_t neuron_interval_ = 0;  // as in Recorder, for all recorders together
  std::vector<Recorder*> at_each_step_;
  std::vector<Recorder*> skipping_;  // the recorders that can skip steps without a spike
};

class RateExperiment final : public Experiment {
 public:
  RateExperiment(const Plan& plan, ResultFile* file, const Communicator& communicator,
                 const Warn& warn)
      : size_(plan.network.rates->size), simulation_(plan.network, communicator) {
    recorders_ = plan.recording.start(
        {plan.network, plan.recording.sampling, nullptr, &simulation_, file, communicator, warn});
  }

  void advance(uint64_t until) override {
    while (simulation_.steps_done() < until && !wants_to_stop()) {
      simulation_.step();
      for (const auto& recorder : recorders_) recorder->observe();
    }
  }

  uint64_t steps_done() const override { return simulation_.steps_done(); }
  bool is_finite() const override { return std::isfinite(squared_norm(simulation_.rates())); }

  void save_or_restore(Archive& archive) override {
    simulation_.save_or_restore(archive);
    for (const auto& recorder : recorders_) recorder->save_or_restore(archive);
  }

  void finish(Findings& findings) override {
    findings.summary.insert(findings.summary.end(),
                            {{"spike_rule", "none"},
                             {"size_neurons", size_},
                             {"synapses", static_cast<uint64_t>(simulation_.synapses())}});
    findings.headline.emplace_back("rule none");
    for (const auto& recorder : recorders_) recorder->finish(findings);
  }

 private:
  uint64_t size_;
  RateSimulation simulation_;
};

}  // namespace

std::unique_ptr<Experiment> start_experiment(const Plan& plan, ResultFile* file,
                                             const Communicator& communicator, const Warn& warn) {
  if (plan.network.rates) return std::make_unique<RateExperiment>(plan, file, communicator, warn);
  return std::make_unique<SpikingExperiment>(plan, file, communicator, warn);
}

}  // namespace tightrope

// Records the input of chosen neurons as /currents/<population>.
#include "record/chosen_neurons.hpp"

namespace tightrope {
namespace {

/// Records the mean excitatory and inhibitory input over each interval between samples.
class CurrentRecorder final : public Recorder {
 public:
  CurrentRecorder(const RecorderContext& context, size_t population, const Selection& chosen)
      : simulation_(*context.spiking),
        every_(context.sampling.every),
        interval_(context.network.timing.time(every_)),
        path_("currents/" + context.network.populations[population].name),
        chosen_(chosen),
        probe_(context.spiking->probe_currents(population, chosen)) {
    const hdf5::Layout layout{context.network.populations[population].voltage_units + "/s",
                              chosen.total, context.network.timing.steps / every_};
    streams_ = {&context.file->stream<float>(path_ + "/excitatory", layout, chosen.columns),
                &context.file->stream<float>(path_ + "/inhibitory", layout, chosen.columns)};
  }

  uint64_t neuron_interval() const override { return every_; }

  void observe() override {
    if (simulation_.steps_done() % every_ != 0) return;
    for (size_t side = 0; side < streams_.size(); ++side) {
      Vector& sums = probe_.sums()[side];
      for (double& sum : sums) sum /= interval_;
      streams_[side]->push_rows(sums.data());
      std::ranges::fill(sums, 0);
    }
  }

  void finish(Findings& findings) override {
    findings.writers.emplace_back([this](const hdf5::Group& root) {
      root.store_share<uint64_t>(path_ + "/node_ids", "id", chosen_.mine, chosen_.columns,
                                 chosen_.total);
    });
  }

 private:
  const Simulation& simulation_;
  uint64_t every_;   // steps between samples
  double interval_;  // s between samples
  std::string path_;
  Selection chosen_;
  CurrentProbe& probe_;                      // owned by the simulation, which also checkpoints it
  std::array<Stream<float>*, 2> streams_{};  // excitatory, then inhibitory
};

RecorderPlan plan_currents(const Settings& settings, const Network& network) {
  if (network.rates) return {};
  return one_for_each_selection<CurrentRecorder>(settings["record.currents"], network,
                                                 2 * sizeof(float));
}

}  // namespace

RecorderKind current_recorder() {
  return {{{"record.currents", "none", "ids whose excitatory and inhibitory input is recorded"}},
          plan_currents};
}

}  // namespace tightrope

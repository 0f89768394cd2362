// Records /spikes/<population> in the SONATA layout.
#include "record/recorder.hpp"

namespace tightrope {
namespace {

/// A low guess at the number of spikes, at a quarter of a Hz for each neuron. It sets the file's
/// chunk size, and so limits the unused room in the last chunk.
size_t expected_spikes(const Network& network, size_t population) {
  const auto seconds = static_cast<size_t>(std::min(network.timing.duration(), 100.0)) + 1;
  return std::max<size_t>(4096, network.populations[population].size * seconds / 4);
}

class SpikeRecorder final : public Recorder {
 public:
  SpikeRecorder(const RecorderContext& context, size_t population)
      : simulation_(*context.spiking),
        timing_(context.network.timing),
        population_(population),
        name_(context.network.populations[population].name),
        timestamps_(
            context.file->stream<double>("spikes/" + name_ + "/timestamps",
                                         {"ms", {}, expected_spikes(context.network, population)})),
        node_ids_(context.file->stream<uint64_t>(
            "spikes/" + name_ + "/node_ids",
            {"id", {}, expected_spikes(context.network, population)})) {}

  uint64_t neuron_interval() const override { return 0; }

  // Every rank sees all spikes and pushes them all. The streams share out the writing.
  void observe() override {
    for (const Spike spike : simulation_.spikes()) {
      if (spike.population != population_) continue;
      timestamps_.push(in_ms(timing_, simulation_.steps_done()));
      node_ids_.push(spike.neuron);
    }
  }

  bool can_skip_quiet_steps() const override { return true; }

  void finish(Findings& findings) override {
    findings.writers.emplace_back([name = name_](const hdf5::Group& root) {
      constexpr std::array<const char*, 3> sortings{"none", "by_id", "by_time"};
      root.group("spikes").group(name).set_enum("sorting", sortings, 2);
    });
  }

 private:
  const Simulation& simulation_;
  Timing timing_;
  size_t population_;
  std::string name_;
  Stream<double>& timestamps_;
  Stream<uint64_t>& node_ids_;
};

RecorderPlan plan_spikes(const Settings& settings, const Network& network) {
  if (network.rates || !is_recorded(settings["record.spikes"])) return {};
  return one_for_each_population<SpikeRecorder>(
      {.file_per_spike = sizeof(double) + sizeof(uint64_t)});
}

}  // namespace

RecorderKind spike_recorder() { return {{{"record.spikes", "all", "all or none"}}, plan_spikes}; }

}  // namespace tightrope

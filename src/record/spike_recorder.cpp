#include "record/recorder.hpp"

namespace tightrope {
namespace {

/// A SONATA spike population.
class SpikeRecorder final : public Recorder {
 public:
  SpikeRecorder(ResultFile& file, const Network& network, size_t population, size_t expected)
      : timing_(network.timing),
        population_(population),
        name_(network.populations[population].name),
        timestamps_(file.stream<double>("spikes/" + name_ + "/timestamps", {"ms", {}, expected})),
        node_ids_(file.stream<uint64_t>("spikes/" + name_ + "/node_ids", {"id", {}, expected})) {}

  void observe(const Simulation& simulation) override {
    for (const Spike spike : simulation.spikes()) {
      if (spike.population != population_) continue;
      timestamps_.push(in_ms(timing_, simulation.steps_done()));
      node_ids_.push(spike.neuron);
    }
  }

  bool can_skip_quiet_steps() const override { return true; }

  void finish(const Simulation& /*simulation*/, Findings& findings) override {
    findings.writers.emplace_back([name = name_](const hdf5::Group& root) {
      constexpr std::array<const char*, 3> sortings{"none", "by_id", "by_time"};
      root.group("spikes").group(name).set_enum("sorting", sortings, 2);
    });
  }

 private:
  Timing timing_;
  size_t population_;
  std::string name_;
  Stream<double>& timestamps_;
  Stream<uint64_t>& node_ids_;
};

}  // namespace

std::unique_ptr<Recorder> spike_recorder(ResultFile& file, const Network& network,
                                         size_t population) {
  const auto seconds = static_cast<size_t>(std::min(network.timing.duration(), 100.0)) + 1;
  return std::make_unique<SpikeRecorder>(
      file, network, population,
      std::max<size_t>(4096, network.populations[population].size * seconds));
}

}  // namespace tightrope

#include "record/recorder.hpp"

namespace tightrope {
namespace {

/// The mean excitatory and inhibitory input over each interval between samples.
class CurrentRecorder final : public Recorder {
 public:
  CurrentRecorder(ResultFile& file, const Timing& timing, uint64_t every,
                  const Population& population, const Selection& chosen, CurrentProbe& probe)
      : every_(every),
        interval_(timing.time(every)),
        path_("currents/" + population.name),
        ids_(chosen.all),
        probe_(probe) {
    const hdf5::Layout layout{population.voltage_units + "/s", ids_.size(), timing.steps / every};
    streams_ = {&file.stream<float>(path_ + "/excitatory", layout, chosen.columns),
                &file.stream<float>(path_ + "/inhibitory", layout, chosen.columns)};
  }

  void observe(const Simulation& simulation) override {
    if (simulation.steps_done() % every_ != 0) return;
    for (size_t side = 0; side < streams_.size(); ++side) {
      Vector& sums = probe_.sums()[side];
      for (double& sum : sums) sum /= interval_;
      streams_[side]->push_row(sums);
      std::ranges::fill(sums, 0);
    }
  }

  void finish(const Simulation& /*simulation*/, Findings& findings) override {
    findings.writers.emplace_back(
        [this](const hdf5::Group& root) { root.store(path_ + "/node_ids", "id", ids_); });
  }

 private:
  uint64_t every_;
  double interval_;
  std::string path_;
  std::vector<uint64_t> ids_;
  CurrentProbe& probe_;
  std::array<Stream<float>*, 2> streams_{};
};

}  // namespace

std::unique_ptr<Recorder> current_recorder(ResultFile& file, const Timing& timing, uint64_t every,
                                           const Population& population, const Selection& chosen,
                                           CurrentProbe& probe) {
  return std::make_unique<CurrentRecorder>(file, timing, every, population, chosen, probe);
}

}  // namespace tightrope

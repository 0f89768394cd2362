#include <numeric>

#include "record/recorder.hpp"

namespace tightrope {
namespace {

/// A SONATA report with one element for each neuron. Each rank writes its own neurons' columns.
class VoltageRecorder final : public Recorder {
 public:
  VoltageRecorder(ResultFile& file, const Timing& timing, uint64_t every, const Neurons& neurons,
                  Selection chosen)
      : timing_(timing),
        every_(every),
        neurons_(neurons),
        chosen_(std::move(chosen)),
        path_("report/" + neurons.description().name),
        data_(file.stream<float>(
            path_ + "/data",
            {neurons.description().voltage_units, chosen_.all.size(), timing.steps / every},
            chosen_.columns)),
        frame_(chosen_.mine.size()) {}

  void observe(const Simulation& simulation) override {
    if (simulation.steps_done() % every_ != 0) return;
    for (size_t k = 0; k < frame_.size(); ++k)
      frame_[k] = neurons_.voltage(neurons_.slot_of(chosen_.mine[k]));
    data_.push_row(frame_);
  }

  void finish(const Simulation& simulation, Findings& findings) override {
    // The first frame is at the end of the first interval, and the stop is past the last frame.
    const double interval = in_ms(timing_, every_);
    const double stop = in_ms(timing_, (simulation.steps_done() / every_ + 1) * every_);
    findings.tables.push_back({path_ + "/mapping/time", "ms", {interval, stop, interval}});
    findings.writers.emplace_back([this](const hdf5::Group& root) {
      std::vector<uint64_t> pointers(chosen_.all.size() + 1);
      std::iota(pointers.begin(), pointers.end(), 0);
      root.store(path_ + "/mapping/node_ids", "id", chosen_.all);
      root.store(path_ + "/mapping/index_pointers", "index", pointers);
      root.store(path_ + "/mapping/element_ids", "id", std::vector<uint32_t>(chosen_.all.size()));
    });
  }

 private:
  Timing timing_;
  uint64_t every_;
  const Neurons& neurons_;
  Selection chosen_;
  std::string path_;
  Stream<float>& data_;
  Vector frame_;
};

}  // namespace

std::unique_ptr<Recorder> voltage_recorder(ResultFile& file, const Timing& timing, uint64_t every,
                                           const Neurons& neurons, Selection chosen) {
  return std::make_unique<VoltageRecorder>(file, timing, every, neurons, std::move(chosen));
}

}  // namespace tightrope

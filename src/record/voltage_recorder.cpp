// Records the voltages of chosen neurons as /report/<population>.
#include <numeric>

#include "record/chosen_neurons.hpp"

namespace tightrope {
namespace {

/// Writes a SONATA report with one element for each neuron. Each rank writes the columns of its own
/// neurons.
class VoltageRecorder final : public Recorder {
 public:
  VoltageRecorder(const RecorderContext& context, size_t population, Selection chosen)
      : simulation_(*context.spiking),
        communicator_(context.communicator),
        timing_(context.network.timing),
        every_(context.sampling.every),
        neurons_(simulation_.neurons(population)),
        chosen_(std::move(chosen)),
        path_("report/" + neurons_.description().name),
        data_(context.file->stream<float>(
            path_ + "/data",
            {neurons_.description().voltage_units, chosen_.total, timing_.steps / every_},
            chosen_.columns)) {}

  uint64_t neuron_interval() const override { return every_; }

  [[gnu::flatten]] void observe() override {
    if (every_ > 1 && simulation_.steps_done() % every_ != 0) return;
    unrolled(neurons_.dimensions(), [&](auto dimensions) {
      data_.push_row([&](size_t k) {
        return neurons_.voltage(neurons_.slot_of(chosen_.mine[k]), dimensions);
      });
    });
  }

  void finish(Findings& findings) override {
    // The first frame is at the end of the first interval, and the stop is past the last frame.
    const double interval = in_ms(timing_, every_);
    const double stop = in_ms(timing_, (simulation_.steps_done() / every_ + 1) * every_);
    findings.tables.push_back({path_ + "/mapping/time", "ms", {interval, stop, interval}});
    findings.writers.emplace_back([this](const hdf5::Group& root) {
      const Range columns = chosen_.columns;
      root.store_share<uint64_t>(path_ + "/mapping/node_ids", "id", chosen_.mine, columns,
                                 chosen_.total);
      root.store_share<uint32_t>(path_ + "/mapping/element_ids", "id",
                                 std::vector<uint32_t>(columns.size()), columns, chosen_.total);
      // There is one more pointer than there are neurons.
      const Range rows = communicator_.share(chosen_.total + 1);
      std::vector<uint64_t> pointers(rows.size());
      std::iota(pointers.begin(), pointers.end(), rows.first);
      root.store_share<uint64_t>(path_ + "/mapping/index_pointers", "index", pointers, rows,
                                 chosen_.total + 1);
    });
  }

 private:
  const Simulation& simulation_;
  Communicator communicator_;
  Timing timing_;
  uint64_t every_;
  const Neurons& neurons_;
  Selection chosen_;
  std::string path_;
  Stream<float>& data_;
};

RecorderPlan plan_voltages(const Settings& settings, const Network& network) {
  if (network.rates) return {};
  return one_for_each_selection<VoltageRecorder>(settings["record.voltages"], network,
                                                 sizeof(float));
}

}  // namespace

RecorderKind voltage_recorder() {
  return {
      {{"record.voltages", "auto", "ids such as 0-9,200; all; none; auto is the first and last"}},
      plan_voltages};
}

}  // namespace tightrope

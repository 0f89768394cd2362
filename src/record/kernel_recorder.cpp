// Writes /network/<population>/kernels and thresholds at the end of a run.
#include "record/recorder.hpp"

namespace tightrope {
namespace {

// The kernels are written in pieces, so that no second copy of them all is needed. Writes are
// collective, so every rank makes the same number of pieces.
void write_kernels(const hdf5::Group& root, const Neurons& neurons, size_t ranks) {
  const Population& population = neurons.description();
  const size_t dimensions = neurons.dimensions();
  const std::string prefix = "network/" + population.name;
  auto kernels = root.dataset<double>(prefix + "/kernels", {"1", dimensions, population.size});
  auto thresholds =
      root.dataset<double>(prefix + "/thresholds", {population.voltage_units, {}, population.size});
  kernels.grow(population.size);
  thresholds.grow(population.size);
  const size_t pieces = 1 + population.size * dimensions / (4 * kBufferEntries * ranks);
  const Range local = neurons.local();
  for (size_t piece = 0; piece < pieces; ++piece) {
    const Range part = share_of(local.size(), piece, pieces);
    const Range rows{local.first + part.first, local.first + part.end};
    Vector entries;
    Vector levels;
    for (size_t i = rows.first; i < rows.end; ++i) {
      neurons.append_kernel(neurons.slot_of(i), entries);
      levels.push_back(population.threshold(i, VectorView(entries).last(dimensions)));
    }
    kernels.write(rows, {0, dimensions}, entries.data());
    thresholds.write(rows, {0, 1}, levels.data());
  }
}

class KernelRecorder final : public Recorder {
 public:
  explicit KernelRecorder(RecorderContext context) : context_(std::move(context)) {}

  uint64_t neuron_interval() const override { return 0; }

  void observe() override {}
  bool can_skip_quiet_steps() const override { return true; }

  void finish(Findings& findings) override {
    if (const RateSimulation* rates = context_.rates) {
      findings.writers.emplace_back([rates, &network = context_.network](const hdf5::Group& root) {
        root.store_share("network/neurons/kernels", "1", rates->kernels(), rates->local(),
                         network.neurons(), network.dimensions());
      });
    }
    for (size_t p = 0; p < context_.network.populations.size(); ++p) {
      findings.writers.emplace_back([this, p](const hdf5::Group& root) {
        write_kernels(root, context_.spiking->neurons(p), context_.communicator.size());
      });
    }
  }

 private:
  RecorderContext context_;
};

RecorderPlan plan_kernels(const Settings& settings, const Network& network) {
  if (!is_recorded(settings["record.kernels"]) || network.dimensions() == 0) return {};
  const size_t numbers = network.neurons() * (network.dimensions() + (network.rates ? 0 : 1));
  return one_recorder<KernelRecorder>({.file_once = 8 * static_cast<double>(numbers)});
}

}  // namespace

RecorderKind kernel_recorder() {
  return {{{"record.kernels", "all", "all or none"}}, plan_kernels};
}

}  // namespace tightrope

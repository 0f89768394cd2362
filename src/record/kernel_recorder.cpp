#include "record/recorder.hpp"

namespace tightrope {
namespace {

// In pieces, to need no second copy, and in as many on every rank, since writes are collective.
void write_kernels(const hdf5::Group& root, const Neurons& neurons) {
  const Population& population = neurons.description();
  const size_t dimensions = neurons.dimensions();
  const std::string prefix = "network/" + population.name;
  auto kernels = root.dataset<double>(prefix + "/kernels", {"1", dimensions, population.size});
  auto thresholds =
      root.dataset<double>(prefix + "/thresholds", {population.voltage_units, {}, population.size});
  kernels.grow(population.size);
  thresholds.grow(population.size);
  const size_t pieces = 1 + population.size * dimensions / (16 * kBufferEntries);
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
  explicit KernelRecorder(size_t population) : population_(population) {}

  void observe(const Simulation& /*simulation*/) override {}
  bool can_skip_quiet_steps() const override { return true; }

  void finish(const Simulation& simulation, Findings& findings) override {
    findings.writers.emplace_back([&neurons = simulation.neurons(population_)](
                                      const hdf5::Group& root) { write_kernels(root, neurons); });
  }

 private:
  size_t population_;
};

}  // namespace

std::unique_ptr<Recorder> kernel_recorder(size_t population) {
  return std::make_unique<KernelRecorder>(population);
}

}  // namespace tightrope

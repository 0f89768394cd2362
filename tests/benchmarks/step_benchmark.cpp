// What a neuron-step costs beside its noise alone. step_cost.py and sparse_pool.py take the ratios.
#include <benchmark/benchmark.h>

#include <random>

#include "parallel/runtime.hpp"
#include "run/plan.hpp"

namespace tightrope {
namespace {

constexpr size_t kNeurons = 1'000'000;

void noise_kernel(benchmark::State& state) {
  const RandomStream stream(1, Purpose::voltage_noise);
  LargeVector<float> block(kBlock);
  uint64_t step = 0;
  while (state.KeepRunning()) {
    stream.fill_normal(0, step++, block);
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * static_cast<int64_t>(kBlock));
}

// Noise, leak, threshold and reset, with no synapses.
void scalar_loop(benchmark::State& state) {
  std::mt19937_64 generator(1);
  std::normal_distribution<double> normal;
  Vector voltages(kNeurons);
  while (state.KeepRunning()) {
    for (double& v : voltages) {
      v = 0.999 * v + 1e-5 * normal(generator);
      if (v > 0.005) v -= 0.01;
    }
    benchmark::DoNotOptimize(voltages.data());
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * static_cast<int64_t>(kNeurons));
}

// As in the study `scaling`, once the voltages have spread out.
void tracker(benchmark::State& state) {
  const Plan plan =
      make_plan(parse_ini("preset = tracker\nspike-rule = exact\nnoise = 3e-4\nneurons = " +
                              std::to_string(state.range(0)),
                          "benchmark"));
  Simulation simulation(plan.network, plan.method, Communicator::self());
  for (int warm_up = 0; warm_up < 500; ++warm_up) simulation.step();
  while (state.KeepRunning()) simulation.step();
  state.SetItemsProcessed(state.iterations() * state.range(0));
}

/// A pool of 1,000 synapses a neuron, once its first volleys have died down.
struct SparsePool {
  explicit SparsePool(int64_t neurons)
      : plan(make_plan(parse_ini(
            "preset = pool\nin-degree = 1000\nneurons = " + std::to_string(neurons), "benchmark"))),
        simulation(plan.network, plan.method, Communicator::self()) {
    for (int warm_up = 0; warm_up < 5000; ++warm_up) simulation.step();
  }
  Plan plan;
  Simulation simulation;
};

// Each size is built once, and its repetitions take turns with those of the other cases.
std::map<int64_t, SparsePool> sparse_pools;

void sparse_pool(benchmark::State& state) {
  Simulation& simulation =
      sparse_pools.try_emplace(state.range(0), state.range(0)).first->second.simulation;
  while (state.KeepRunning()) simulation.step();
  state.SetItemsProcessed(state.iterations() * state.range(0));
}

BENCHMARK(sparse_pool)->Arg(100'000)->Iterations(5000);
BENCHMARK(sparse_pool)->Arg(kNeurons)->Iterations(500);
BENCHMARK(noise_kernel);
BENCHMARK(scalar_loop);
BENCHMARK(tracker)->Arg(10'000)->Iterations(10'000);
BENCHMARK(tracker)->Arg(kNeurons)->Iterations(500);

}  // namespace
}  // namespace tightrope

int main(int argc, char** argv) {
  const tightrope::Runtime runtime;
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  tightrope::sparse_pools.clear();  // while PETSc is still there
}

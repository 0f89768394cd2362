// A rough model of the time that a step takes.
#include "run/cost.hpp"

#include "run/matrix_sizes.hpp"

namespace tightrope {

double estimated_work(const Plan& plan) {
  const Network& network = plan.network;
  const auto neurons = static_cast<double>(network.neurons());
  const double spike_chance = 10 * network.timing.dt;  // neurons are taken to fire at 10 Hz
  double step = 200 + neurons * (network.rule == SpikeRule::poisson ? 0.02 : 1);
  for (const MatrixSize& matrix : matrix_sizes(plan, 1)) {
    using enum MatrixSize::Kind;
    if (matrix.kind == projection) step += spike_chance * matrix.entries;
    if (matrix.kind == wiring) step += 10 * spike_chance * matrix.entries;
    if (matrix.kind == rates) step += 2000 + 2 * matrix.entries;
  }
  // The search of the rule exact grows dearer with the dimensions. In many, or with sparse storage,
  // it scans all neurons for each spike.
  if (network.rule == SpikeRule::exact) {
    const auto dimensions = static_cast<double>(network.dimensions());
    const double scans = spike_chance * neurons * neurons * dimensions / 8;
    const bool has_cones = plan.method.search != Search::scan && dimensions < 8;
    step += has_cones ? std::min(scans, neurons * (dimensions * dimensions - 1)) : scans;
  }
  return step * static_cast<double>(network.timing.steps);
}

}  // namespace tightrope

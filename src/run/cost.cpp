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
  // In several dimensions, the rule exact scans many neurons for each spike.
  if (network.rule == SpikeRule::exact)
    step += spike_chance * neurons * neurons * static_cast<double>(network.dimensions() - 1) / 8;
  return step * static_cast<double>(network.timing.steps);
}

}  // namespace tightrope

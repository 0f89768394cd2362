// Tests that the E-I networks' weights obey Dale's law, and that the predictive network's do not.
#include <gtest/gtest.h>

#include "support/runs.hpp"

namespace tightrope {
namespace {

struct SignCount {
  size_t positive = 0;
  size_t negative = 0;
};

/// The signs of all weights that leave E and I, read back through PETSc. A reset is left out, and
/// so is adaptation, which likewise joins a neuron to itself alone.
std::array<SignCount, 2> outgoing_signs(const std::string& description) {
  const Network network = plan_of(description).network;
  std::array<SignCount, 2> counts;
  for (const Projection& projection : network.projections) {
    const Neurons targets(network, projection.target,
                          {0, network.populations[projection.target].size});
    const SparseBlock block = assemble(network, projection, targets);
    const bool private_diagonal = projection.has_resets() || projection.coupling.is_zero();
    PetscInt rows = 0;
    PetscInt columns = 0;
    EXPECT_EQ(MatGetSize(block.matrix(), &rows, &columns), 0);
    for (PetscInt source = 0; source < rows; ++source) {
      for (PetscInt target = 0; target < columns; ++target) {
        if (source == target && private_diagonal) continue;
        double weight = 0;
        EXPECT_EQ(MatGetValue(block.matrix(), source, target, &weight), 0);
        counts.at(projection.source).positive += weight > 0 ? 1 : 0;
        counts.at(projection.source).negative += weight < 0 ? 1 : 0;
      }
    }
  }
  return counts;
}

TEST(DalesLaw, EveryENeuronExcitesAndEveryINeuronInhibits) {
  for (const std::string description : {
           "efficient-ei",
           "efficient-ei | neurons=80 | rate-tau=5ms | inhibitory.rate-tau=20ms | dimensions=50",
           "dale-integrator",
           "dale-leaky",
           "dale-leaky | neurons=60 | dimensions=30",
           "dale-menendez",
           "dale-menendez | system-matrix=-1 2; 3 -4",
           "dale-menendez | decoder-leak=11 | inhibitory.decoder-leak=10",
           "dale-menendez | inhibitory.decoder-leak=11 | synapse-tau=2ms",
           "dale-menendez | perturb.weight-noise=2",
       }) {
    const auto [excitatory, inhibitory] = outgoing_signs(description);
    EXPECT_GT(excitatory.positive, 100U) << description;
    EXPECT_EQ(excitatory.negative, 0U) << description;
    EXPECT_GT(inhibitory.negative, 100U) << description;
    EXPECT_EQ(inhibitory.positive, 0U) << description;
  }
}

TEST(DalesLaw, ThePredictiveNetworkBreaksIt) {
  const SignCount count = outgoing_signs("integrator | neurons=20")[0];
  EXPECT_GT(count.positive, 0U);
  EXPECT_GT(count.negative, 0U);
}

}  // namespace
}  // namespace tightrope

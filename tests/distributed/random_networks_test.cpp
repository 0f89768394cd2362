// Random networks give the same spikes on any number of ranks, and across a checkpoint.
#include "support/random_networks.hpp"

#include <gtest/gtest.h>

#include <cstdlib>

#include "checkpoint/checkpoints.hpp"
#include "run/experiment.hpp"
#include "support/runs.hpp"

namespace tightrope {
namespace {

TEST(RandomNetworks, GiveTheSpikesOfOneRankOnSeveral) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const Plan plan = plan_of(random_network(seed));
    const Outcome alone = simulate(plan);
    const Outcome together = simulate(plan, Communicator::world());
    EXPECT_TRUE(together.spikes == alone.spikes) << "seed " << seed;
    EXPECT_TRUE(together.estimate == alone.estimate) << "seed " << seed;
  }
}

/// Runs the plan with its recorders until the step `until`, where it saves a checkpoint or, at the
/// last step, completes the result.
void run_job(const Plan& plan, const std::filesystem::path& output, bool resume, uint64_t until) {
  const Communicator world = Communicator::world();
  const Attributes labels{{"config", ""}, {"checksums", ""}};
  Checkpoints checkpoints(output, labels, world);
  ResultFile file(output, labels, world);
  const auto experiment = start_experiment(plan, &file, world, [](const std::string&) {});
  const auto visit_state = [&](Archive& archive) { experiment->save_or_restore(archive); };
  if (resume) checkpoints.restore(visit_state, [](const StoredRun&) { return true; });
  file.open();
  experiment->advance(until);
  if (until < plan.network.timing.steps) return checkpoints.save(file, until, visit_state);
  Findings findings;
  experiment->finish(findings);
  checkpoints.complete(file, until, findings, /*retain_checkpoint=*/false);
}

TEST(RandomNetworks, RecordTheSpikesOfAnUnbrokenRunAcrossACheckpoint) {
  const Communicator world = Communicator::world();
  const std::filesystem::path folder = world.on_root([] {
    std::string name = std::filesystem::temp_directory_path() / "tightrope-XXXXXX";
    return std::string(mkdtemp(name.data()));
  });
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const Plan plan = plan_of(random_network(seed));
    const std::filesystem::path output = folder / (std::to_string(seed) + ".h5");
    run_job(plan, output, /*resume=*/false, 1 + seed);
    run_job(plan, output, /*resume=*/true, plan.network.timing.steps);

    std::vector<std::vector<uint64_t>> expected(plan.network.populations.size());
    for (const auto& [step, population, neuron] : simulate(plan).spikes)
      expected[population].push_back(neuron);
    const hdf5::Reader result(output);
    for (size_t p = 0; p < expected.size(); ++p) {
      const std::string path = "spikes/" + plan.network.populations[p].name + "/node_ids";
      std::vector<uint64_t> recorded(result.shape(path).at(0));
      result.read(path, {0, recorded.size()}, {0, 1}, recorded.data());
      EXPECT_TRUE(recorded == expected[p]) << "seed " << seed;
    }
  }
  world.greatest(0);  // waits until every rank has read the results
  if (world.rank() == 0) std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace tightrope

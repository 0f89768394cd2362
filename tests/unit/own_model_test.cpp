// A model from outside can have a key that names a file, and perturbations of its own.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "core/errors.hpp"
#include "run/plan.hpp"
#include "tightrope/models/common.hpp"

namespace tightrope {
namespace {

Network build_with_thresholds(const Settings& settings) {
  Network network = start_network(settings);
  const size_t size = settings["neurons"].count();
  const auto table = read_matrix(settings["thresholds"], size, 1);
  network.populations.push_back(
      {.name = "neurons",
       .size = size,
       .kernel = [](size_t /*neuron*/, std::span<double> /*kernel*/) {},
       .threshold = [table](size_t neuron, VectorView /*kernel*/) { return (*table)(neuron, 0); }});
  return network;
}

Plan plan_with_thresholds(const std::string& text, const std::string& neurons = "3") {
  const Model own{
      .name = "own",
      .keys = {{"neurons", "3", ""}, {"thresholds", "1; 1; 1", "", /*takes_file=*/true}},
      .build = build_with_thresholds};
  FileLoader files(Communicator::self());
  return make_plan({{"thresholds", text, ""}, {"neurons", neurons, ""}}, {own}, &files);
}

TEST(OwnModel, ReadsAKeysNumbersFromAFileOrFromItsText) {
  const std::string path = testing::TempDir() + "thresholds-" + std::to_string(getpid()) + ".csv";
  std::ofstream(path) << "threshold\n0.5\n1.5\n2.5\n";
  const Plan from_file = plan_with_thresholds(path);
  EXPECT_EQ(from_file.network.populations[0].threshold(2, {}), 2.5);
  EXPECT_TRUE(from_file.checksums.starts_with("thresholds = "));
  EXPECT_THROW(plan_with_thresholds(path, "4"), InputError);
  std::filesystem::remove(path);
  EXPECT_THROW(plan_with_thresholds(path), InputError);
  for (const std::string text : {"4; 5; 6", "4 5 6", "5"})
    EXPECT_EQ(plan_with_thresholds(text).network.populations[0].threshold(1, {}), 5) << text;
  EXPECT_THROW(plan_with_thresholds("4 5"), InputError);
}

TEST(OwnModel, KeepsItsGainAndFlawsBesideThePerturbations) {
  const auto build = [](const Settings& settings) {
    Network network = build_with_thresholds(settings);
    network.projections.push_back({.flaws = {.weight_noise = 0.1, .failure = 0.2},
                                   .table = std::make_shared<WeightTable>(3),
                                   .gain = 0.5});
    return network;
  };
  const Model own{"own", {{"neurons", "3", ""}, {"thresholds", "1; 1; 1", ""}}, build};
  const Values flags{{"perturb.fast-gain", "3", ""}, {"perturb.failures", "0.4", ""}};
  const Projection projection = make_plan(flags, {own}).network.projections[0];
  EXPECT_EQ(projection.gain, 1.5);
  EXPECT_EQ(projection.flaws.weight_noise, 0.1);
  EXPECT_EQ(projection.flaws.failure, 0.4);
}

}  // namespace
}  // namespace tightrope

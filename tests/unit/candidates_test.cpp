// Tests a cone's candidates and their lines against plain searches.
#include "engine/exact/candidates.hpp"

#include <gtest/gtest.h>

#include <random>

#include "support/runs.hpp"

namespace tightrope {
namespace {

/// A number from 0 to 1, which is the same with every standard library.
double uniform(std::mt19937_64& random) { return static_cast<double>(random() >> 11U) * 0x1p-53; }

/// One cone of kernels +1 in one dimension, with thresholds of 1. Its limit is out of reach.
class OneCone : public testing::Test {
 protected:
  OneCone() { cone_.start({0, 1e9, 1e9}); }

  void add(double own, double rise) {
    const size_t neuron = store_.size();
    Vector record(CandidateLayout(1).record_size(), 1);
    CandidateStore::write(record.data(), {neuron, 0, own, rise, 1, 1});
    store_.append(record);
    cone_.add_from(neuron);
  }

  void change(size_t neuron, double by) {
    cone_.follow(neuron, std::exchange(store_.own(neuron), store_.own(neuron) + by));
  }

  /// Searches the rest of the step, at whose end e is `last`, having risen by `rise`.
  const Race& search(double last, double rise, double phase) {
    neurons_.voltages().shared[0] = last;
    rise_[0] = rise;
    const double margin = kRounding * (std::abs(last) + std::abs(rise));
    Stretch stretch{phase, 1, last + (phase - 1) * rise + margin, last + margin, 1 - kRounding};
    race_.start();
    cone_.enter(race_, stretch);
    return race_;
  }

  Network network_ = plan_of("tracker | neurons=1000").network;
  Neurons neurons_{network_, 0, {0, 1000}};
  CandidateStore store_{1};
  Candidates cone_{store_};
  Vector rise_{0.0};
  Race race_{store_, neurons_, rise_};
};

// Neuron k stands still at the distance 1 + k/10⁴, and e rises from 0 to 100.
TEST_F(OneCone, FollowsEveryChangeWithinItsShortlist) {
  for (int neuron = 0; neuron < 1000; ++neuron) add(-1e-4 * neuron, 0);
  search(100, 100, 0);  // draws a shortlist around the reach of this search
  const auto expect_first = [&](size_t neuron, double distance) {
    const Race& race = search(100, 100, 0);
    EXPECT_EQ(race.winner, neuron);
    EXPECT_NEAR(phase_of(race.urgency, 0), distance / 100, 1e-15);
    EXPECT_LT(race.lines_read, 64U);
  };
  expect_first(0, 1);
  change(0, -500);  // the last winner
  expect_first(1, 1.0001);
  change(2, 0.0102);  // another of the shortlist
  expect_first(2, 0.99);
  change(700, 0.57);  // a neuron from far behind
  expect_first(700, 0.5);
  change(600, store_.own(700) - store_.own(600));  // a tie, which the lower id wins
  change(600, store_.own(700) - store_.own(600));  // this mends any rounding in the first change
  expect_first(600, 0.5);
  change(700, 0.25);  // it has one row, and not two of which one is out of date
  change(700, -100);
  expect_first(600, 0.5);
  add(0.5, 0);  // a record that is new to the store
  change(1000, 0.25);
  expect_first(1000, 0.25);
}

// The plain search below takes the earliest crossing, or else the greatest excess. Each spike takes
// 1 off e, and resets its neuron a little. Now and then another neuron jumps, or e does.
TEST_F(OneCone, AgreesWithAPlainSearchAtAFractionOfItsWork) {
  constexpr size_t size = 20'000;
  std::mt19937_64 random(1);
  for (size_t neuron = 0; neuron < size; ++neuron) {
    const double rise = 0.01 * (uniform(random) - 0.5);
    add(0.5 - 0.02 * uniform(random) + rise, rise);
  }

  constexpr double rise = 2000;
  double e = rise;
  size_t spikes = 0;
  size_t at_once = 0;
  size_t lines_read = 0;
  size_t tested = 0;
  for (double phase = 0;; ++spikes) {
    std::pair<double, size_t> expected{-kInfinity, 0};
    for (size_t neuron = 0; neuron < size; ++neuron) {
      const Candidate candidate = store_[neuron];
      const double slope = candidate.rise + rise;
      const double last = candidate.own + e - candidate.threshold;
      const double now = last - (1 - phase) * slope;
      if (now > 0 || last > 0) expected = std::max(expected, {now > 0 ? now : now / slope, neuron});
    }
    const Race& race = search(e, rise, phase);
    ASSERT_EQ(race.urgency > -kInfinity, expected.first > -kInfinity) << "spike " << spikes;
    if (race.urgency == -kInfinity) break;
    ASSERT_EQ(race.winner, expected.second) << "spike " << spikes;
    at_once += race.urgency > 0 ? 1 : 0;
    lines_read += race.lines_read;
    tested += race.tested;
    phase = phase_of(race.urgency, phase);
    e -= spikes % 20 == 0 ? -0.5 : 1;
    change(race.winner, -0.03 * uniform(random));
    if (const size_t other = random() % size; spikes % 3 == 0)
      change(other, 0.01 * (uniform(random) - 0.7));
  }
  EXPECT_GT(spikes, 2000U);
  EXPECT_GT(at_once, 100U);
  EXPECT_LT(lines_read, spikes * size / 20);
  EXPECT_LT(tested, spikes * 5);
}

// The numbers range from far below those of single precision to far above them.
TEST(DistanceLine, IsReachedWheneverItsCandidateIs) {
  std::mt19937_64 random(2);
  CandidateStore store(1);
  store.add_rows(kRowPadding);
  size_t ruled_out = 0;
  for (int trial = 0; trial < 20'000; ++trial) {
    const double unit = std::pow(10, 100 * uniform(random) - 50);
    const auto draw = [&] {
      return unit * (uniform(random) - 0.5) * std::pow(10, -8 * uniform(random));
    };
    const Candidate candidate{0, 0, draw(), draw(), draw(), 1};
    const double origin = draw();
    const double phase = uniform(random);
    const DistanceLine line = line_of(candidate, origin);
    std::fill_n(store.starts(0), kRowPadding, line.start);
    std::fill_n(store.slopes(0), kRowPadding, line.slope);
    const auto is_reached = [&](double reach) {
      return find_near(store, {0, 1, origin}, reach, phase, phase, store.scratch(kRowPadding)) == 1;
    };
    ASSERT_TRUE(is_reached(candidate.distance_at(phase))) << "trial " << trial;
    if (unit > 1e-30 && unit < 1e30) {
      ASSERT_FALSE(is_reached(candidate.distance_at(phase) - 1e-6 * unit)) << "trial " << trial;
      ++ruled_out;
    }
  }
  EXPECT_GT(ruled_out, 10'000U);
}

}  // namespace
}  // namespace tightrope

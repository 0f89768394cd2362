// Tests how a cone's table and the frontrunners follow a candidate whose voltage changes.
#include <gtest/gtest.h>

#include <random>

#include "engine/exact/frontrunners.hpp"
#include "support/runs.hpp"

namespace tightrope {
namespace {

/// One cone in one dimension, and its frontrunners. Its limit is out of reach.
class OneCone : public testing::Test {
 protected:
  OneCone() { cone_.start({0, 1e9, 1e9}); }

  void add(double own, double rise, double kernel) {
    const size_t neuron = store_.size();
    Vector record(CandidateLayout(1).record_size(), kernel);
    CandidateStore::write(record.data(),
                          {neuron, 0, own, rise, 1, kernel == 0 ? 1 : 1 / std::abs(kernel)});
    store_.append(record);
    cone_.add_from(neuron);
  }

  void change(size_t neuron, double by) {
    const double before = std::exchange(store_.own(neuron), store_.own(neuron) + by);
    cone_.follow(neuron, before);
    frontrunners_.follow(neuron, before);
  }

  Network network_ = plan_of("tracker | neurons=1000").network;
  Neurons neurons_{network_, 0, {0, 1000}};
  CandidateStore store_{1};
  Candidates cone_{store_};
  Frontrunners frontrunners_{neurons_, store_};
};

// Neuron k stands still at the distance k + 1, which e reaches at the phase (k + 1)/100.
TEST_F(OneCone, FollowsEveryChangeInItsTableAndAmongItsFrontrunners) {
  for (int neuron = 0; neuron < 1000; ++neuron) add(-neuron, 0, 1);
  frontrunners_.fill({&cone_, 1}, 1000,
                     Interval::none());  // so the first margin spans a few neurons
  const Vector rise{100};
  const auto expect_first = [&](size_t neuron, double distance) {
    for (const FirstCandidate& first :
         {frontrunners_.find({100, 100}, 0, 1), cone_.first({rise, rise, 1}, {0, 1, 0, 100})}) {
      EXPECT_EQ(first.record, neuron);
      EXPECT_NEAR(phase_of(first.urgency, 0), distance / 100, 1e-15);
    }
  };
  expect_first(0, 1);
  expect_first(0, 1);  // the second search draws a list around what the first has swept
  frontrunners_.take_tested();
  change(0, -500);  // the last winner
  expect_first(1, 2);
  change(2, 1.5);  // another of the innermost list
  expect_first(2, 1.5);
  change(700, 700);  // a neuron from far behind
  expect_first(700, 1);
  change(600, 600);  // a tie, which the lower id wins
  expect_first(600, 1);
  change(700, 0.5);  // it has one row, and not two of which one is out of date
  change(700, -100);
  expect_first(600, 1);
  add(0.25, 0, 1);  // a record that is new to the store
  change(1000, 0.25);
  expect_first(1000, 0.5);
  EXPECT_LT(frontrunners_.take_tested(), 100U);  // so all of that was in a short list
}

TEST_F(OneCone, AdmitsANeuronThatComesNearerToItsShortlist) {
  for (int neuron = 0; neuron < 1000; ++neuron) add(-neuron, 0, 1);
  const Vector rise{100};
  const Stretch stretch{0, 0.035, 0, 3.5};
  const auto first = [&] { return cone_.first({rise, rise, 1}, stretch); };
  EXPECT_EQ(first().record, 0U);
  cone_.renew_shortlists({0, 0, 0, 3.5});
  ASSERT_LT(cone_.searched_rows(), 500U);
  for (int arrival = 0; arrival < 900; ++arrival) change(900, 1);
  change(0, -5);
  EXPECT_EQ(first().record, 900U);
  EXPECT_EQ(first().tested, 3U);  // the neurons 1, 2 and 900, once each
}

// The plain search below takes the earliest crossing, or else the greatest excess. Each spike takes
// its kernel off e, and resets its neuron a little. Now and then another neuron jumps.
TEST_F(OneCone, HasFrontrunnersThatAgreeWithAPlainSearchAtAFractionOfItsTests) {
  constexpr size_t size = 20'000;
  std::mt19937_64 random(1);
  const auto uniform = [&] { return static_cast<double>(random() >> 11U) * 0x1p-53; };
  for (size_t neuron = 0; neuron < size; ++neuron) {
    const double kernel = neuron % 100 == 0 ? 0 : neuron % 2 == 0 ? -1 : 1;
    const double rise = 0.01 * (uniform() - 0.5);
    add(0.5 - 0.02 * uniform() + rise, rise, kernel);
  }
  frontrunners_.fill({&cone_, 1}, 1, Interval::none());

  Path e{2000, 2000};
  size_t spikes = 0;
  for (double phase = 0;; ++spikes) {
    std::pair<double, size_t> expected{-kInfinity, 0};
    for (size_t neuron = 0; neuron < size; ++neuron) {
      const Candidate candidate = store_[neuron];
      const double kernel = store_.kernel(neuron)[0];
      const double slope = candidate.rise + kernel * e.rise;
      const double last = candidate.own + kernel * e.last - candidate.threshold;
      const double now = last - (1 - phase) * slope;
      if (now > 0 || last > 0) expected = std::max(expected, {now > 0 ? now : now / slope, neuron});
    }
    const FirstCandidate first = frontrunners_.find(e, phase, 1);
    ASSERT_EQ(first.urgency > -kInfinity, expected.first > -kInfinity) << "spike " << spikes;
    if (first.urgency == -kInfinity) break;
    ASSERT_EQ(first.record, expected.second) << "spike " << spikes;
    phase = phase_of(first.urgency, phase);
    e.last -= store_.kernel(first.record)[0];
    change(first.record, -0.03 * uniform());
    if (const size_t other = random() % size; spikes % 3 == 0)
      change(other, 0.01 * (uniform() - 0.7));
  }
  EXPECT_GT(spikes, 2000U);
  EXPECT_LT(frontrunners_.take_tested(), spikes * size / 20);
}

}  // namespace
}  // namespace tightrope

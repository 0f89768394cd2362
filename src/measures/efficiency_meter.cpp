// Measures what Network::efficiency asks for: each population's squared error, metabolic cost and
// loss, and how its spikes change them (Koren et al. 2025).
#include <cmath>

#include "record/recorder.hpp"

namespace tightrope {
namespace {

constexpr size_t kWeights = 101;  // the loss is tabulated at g = 0, 0.01, ..., 1

constexpr auto kWeightGrid = [] {
  std::array<double, kWeights> grid{};
  for (size_t k = 0; k < kWeights; ++k) grid[k] = static_cast<double>(k) / (kWeights - 1);
  return grid;
}();

double weight_at(size_t k) { return kWeightGrid[k]; }

/// A population's squared error, metabolic cost and spike count in one step.
struct LossSample {
  double error = 0;
  double cost = 0;
  double spikes = 0;

  double loss(double g) const { return g * error + (1 - g) * cost; }
};

/// Counts the steps that hold a spike, and the spikes in them.
struct Tally {
  double steps = 0;
  double spikes = 0;

  void count(double spikes_in_step) {
    steps += 1;
    spikes += spikes_in_step;
  }
};

/// Tracks the cost Σrᵢ², where rᵢ is neuron i's filtered spike train. The sum decays as a whole,
/// and each rᵢ is updated only when its neuron fires, so no step loops over the neurons.
class MetabolicCost {
 public:
  MetabolicCost(size_t neurons, double retention) : retention_(retention), rates_(neurons) {}

  void decay() { total_ *= retention_ * retention_; }
  void add_spike(size_t neuron, uint64_t step) {
    auto& [rate, since] = rates_[neuron];
    rate *= std::pow(retention_, static_cast<double>(step - since));
    total_ += 2 * rate + 1;
    rate += 1;
    since = step;
  }
  double total() const { return total_; }

  void save_or_restore(Archive& archive, const std::string& prefix) {
    archive.transfer_numbers(prefix + "cost", total_);
    archive.transfer_records(prefix + "rates", rates_,
                             [](auto& entry) { return std::tie(entry.first, entry.second); });
  }

 private:
  double retention_;  // the factor by which each r decays in a step
  double total_ = 0;
  // Each neuron's r at its last spike, and that step.
  std::vector<std::pair<double, uint64_t>> rates_;
};

/// The spike-triggered averages of a population's error and cost. A ring buffer holds the last
/// 2·lags + 1 steps, and is added to the sums once for each spike in its middle step.
class TriggeredAverage {
 public:
  explicit TriggeredAverage(size_t lags) : lags_(lags), ring_(2 * lags + 1), sums_(ring_.size()) {}

  void add(const LossSample& now) {
    ring_[oldest_] = now;
    oldest_ = wrap(oldest_ + 1);
    const double spikes = ring_[wrap(oldest_ + lags_)].spikes;
    if (++seen_ > 2 * lags_ && spikes > 0) trigger(spikes);
  }

  void save_or_restore(Archive& archive, const std::string& prefix) {
    const auto fields = [](LossSample& sample) {
      return std::tie(sample.error, sample.cost, sample.spikes);
    };
    archive.transfer_records(prefix + "ring", ring_, fields);
    archive.transfer_records(prefix + "triggered", sums_, fields);
    archive.transfer_numbers(prefix + "position", oldest_, seen_, spikes_);
  }

  /// Returns the average loss at each lag. The weight g = 1 gives the error, and g = 0 the cost.
  Vector average(double g) const {
    Vector values;
    for (const LossSample& sum : sums_) values.push_back(sum.loss(g) / spikes_);
    return values;
  }

 private:
  size_t wrap(size_t index) const { return index <= 2 * lags_ ? index : index - 2 * lags_ - 1; }

  [[gnu::noinline]] void trigger(double spikes) {
    LossSample* sum = sums_.data();
    for (const auto part : {std::span(ring_).subspan(oldest_), std::span(ring_).first(oldest_)}) {
#pragma GCC unroll 4
      for (const LossSample& then : part) {
        sum->error += spikes * then.error;
        sum++->cost += spikes * then.cost;
      }
    }
    spikes_ += spikes;
  }

  size_t lags_;
  std::vector<LossSample> ring_;
  std::vector<LossSample> sums_;
  size_t oldest_ = 0;
  uint64_t seen_ = 0;
  double spikes_ = 0;
};

class EfficiencyMeter final : public Recorder {
 public:
  EfficiencyMeter(const RecorderContext& context, size_t population)
      : simulation_(*context.spiking),
        network_(context.network),
        population_(population),
        from_(context.sampling.measure_from),
        g_(network_.efficiency->error_weight),
        cost_(network_.populations[population].size,
              1 - network_.efficiency->rate_decay[population] * network_.timing.dt),
        triggered_(network_.efficiency->lags) {}

  uint64_t neuron_interval() const override { return 0; }

  void observe() override {
    cost_.decay();
    const double spikes = add_spikes_to_cost();
    const Signals& signals = simulation_.signals();
    const LossSample now{squared_distance(target_of(signals, 0), signals.estimate(population_)),
                         cost_.total(), spikes};
    if (simulation_.steps_done() > from_) {
      add(now);
      if (spikes > 0) count({now.error - last_.error, now.cost - last_.cost, spikes});
    }
    last_ = now;
  }

  bool can_skip_quiet_steps() const override { return true; }
  [[gnu::flatten]] void observe_skipped(size_t steps) override {
    const uint64_t done = simulation_.steps_done();
    const uint64_t measured = done - std::min(done, from_);
    unrolled(network_.dimensions(), [&](auto size) {
      const double* aim = target_of(simulation_.signals(), steps).data();
      const double* estimate = simulation_.signals().estimate(population_, steps).data();
      LossSample then;
      for (size_t ago = steps; ago > 0; --ago, aim += size, estimate += size) {
        cost_.decay();
        then = {squared_distance({aim, size}, {estimate, size}), cost_.total()};
        if (ago < measured) add(then);
      }
      last_ = then;
    });
  }

  void save_or_restore(Archive& archive) override {
    const std::string prefix = "efficiency/" + network_.populations[population_].name + "/";
    cost_.save_or_restore(archive, prefix);
    triggered_.save_or_restore(archive, prefix);
    archive.transfer_numbers(prefix + "sums", last_.error, last_.cost, sum_.error, sum_.cost,
                             all_.steps, all_.spikes, at_own_weight_.steps, at_own_weight_.spikes);
    archive.transfer_records(prefix + "tallies", by_weight_,
                             [](Tally& tally) { return std::tie(tally.steps, tally.spikes); });
  }

  void finish(Findings& findings) override {
    const std::string& name = network_.populations[population_].name;
    const auto note = [&](const std::string& what, double value) {
      findings.summary.emplace_back(what + "_" + name, value);
    };
    const auto steps = static_cast<double>(std::max(simulation_.steps_done(), from_) - from_);
    note("squared_error", sum_.error / steps);
    note("cost", sum_.cost / steps);
    note("loss", sum_.loss(g_) / steps);
    for (const auto& [what, tally] :
         {std::pair("error", by_weight_.back()), {"loss", at_own_weight_}}) {
      note(what + std::string("_decreasing"), tally.spikes / all_.spikes);
      note(what + std::string("_decreasing_steps"), tally.steps / all_.steps);
    }

    const auto table = [&](const char* what, const char* units, Vector values) {
      findings.tables.push_back({"efficiency/" + name + "/" + what, units, std::move(values), {}});
    };
    const auto over_weights = [](const auto& value_at) {
      Vector values(kWeights);
      for (size_t k = 0; k < kWeights; ++k) values[k] = value_at(k);
      return values;
    };
    table("weight", "1", over_weights(weight_at));
    table("loss_decreasing", "1",
          over_weights([&](size_t k) { return by_weight_[k].spikes / all_.spikes; }));
    table("loss_decreasing_steps", "1",
          over_weights([&](size_t k) { return by_weight_[k].steps / all_.steps; }));
    table("lag", "ms", lags());
    table("triggered_error", "mV", triggered_.average(1));
    table("triggered_cost", "1", triggered_.average(0));
    table("triggered_loss", "1", triggered_.average(g_));
  }

 private:
  /// Returns what the population should track: the target for the first population, and the first
  /// population's readout for the others.
  VectorView target_of(const Signals& signals, size_t ago) const {
    return population_ == 0 ? signals.target(ago) : signals.estimate(0, ago);
  }

  void add(const LossSample& now) {
    sum_.error += now.error;
    sum_.cost += now.cost;
    triggered_.add(now);
  }

  /// Adds this step's spikes to the metabolic cost, and returns their number.
  double add_spikes_to_cost() {
    double spikes = 0;
    for (const Spike spike : simulation_.spikes()) {
      if (spike.population != population_) continue;
      cost_.add_spike(spike.neuron, simulation_.steps_done());
      ++spikes;
    }
    return spikes;
  }

  /// Tallies a step with spikes, given the change of the error and of the cost over that step.
  void count(LossSample change) {
    all_.count(change.spikes);
    if (change.loss(g_) < 0) at_own_weight_.count(change.spikes);
    // The change of the loss is linear in g, so it is negative on only one side of some weight,
    // which bisection finds.
    const auto falls = [&](double g) { return change.loss(g) < 0; };
    const auto turn = static_cast<size_t>(
        std::ranges::partition_point(kWeightGrid, [&](double g) { return falls(g) == falls(0); }) -
        kWeightGrid.begin());
    const Range lowered = falls(0) ? Range{0, turn} : Range{turn, kWeights};
    for (size_t k = lowered.first; k < lowered.end; ++k) by_weight_[k].count(change.spikes);
  }

  Vector lags() const {
    const auto reach = static_cast<int64_t>(network_.efficiency->lags);
    Vector values;
    for (int64_t lag = -reach; lag <= reach; ++lag)
      values.push_back(static_cast<double>(lag) * in_ms(network_.timing, 1));
    return values;
  }

  const Simulation& simulation_;
  const Network& network_;
  size_t population_;
  uint64_t from_;  // the first step that is measured
  double g_;       // the model's own weight of the error in the loss
  MetabolicCost cost_;
  TriggeredAverage triggered_;
  LossSample last_;  // the previous step
  LossSample sum_;
  Tally all_;            // all measured steps with spikes
  Tally at_own_weight_;  // the steps with spikes that lowered the loss at the weight `g_`
  std::vector<Tally> by_weight_{kWeights};  // the same for each weight of the grid
};

RecorderPlan plan_efficiency_meter(const Settings& /*settings*/, const Network& network) {
  if (!network.efficiency) return {};
  // Every rank keeps the r of every neuron, and the step of its last spike.
  const size_t numbers = 3 * kWeights + 4 * (2 * network.efficiency->lags + 1);
  const size_t table_bytes = 8 * numbers + 7 * kDatasetBytes;
  return one_for_each_population<EfficiencyMeter>(
      {.memory_on_each_rank = 16 * static_cast<double>(network.neurons()),
       .file_once = static_cast<double>(table_bytes * network.populations.size())});
}

}  // namespace

RecorderKind efficiency_meter() { return {{}, plan_efficiency_meter}; }

}  // namespace tightrope

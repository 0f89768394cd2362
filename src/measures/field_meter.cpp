// Measures what Network::field asks for: the rate of each feature, and the field that the stimulus
// raises. It ends the run if the activity runs away.
#include <fmt/format.h>

#include <cmath>

#include "record/recorder.hpp"
#include "theory/fits.hpp"

namespace tightrope {
namespace {

constexpr double kRunawayWindow = 0.01;  // s
constexpr double kRunawaySpikes = 50;    // the fewest spikes per feature that rule out chance

class FieldMeter final : public Recorder {
 public:
  explicit FieldMeter(const RecorderContext& context)
      : simulation_(*context.spiking),
        network_(context.network),
        field_(*network_.field),
        features_(network_.populations[0].features),
        warn_(context.warn),
        counts_(network_.populations.size()),
        window_(features_) {}

  uint64_t neuron_interval() const override { return 0; }

  void observe() override {
    const uint64_t step = simulation_.steps_done() - 1;
    if (step % field_.bin == 0) {
      for (Vector& counts : counts_) counts.resize(counts.size() + features_);
    }
    for (const Spike spike : simulation_.spikes()) {
      const size_t feature = spike.neuron / group_size(spike.population);
      Vector& counts = counts_[spike.population];
      ++counts[counts.size() - features_ + feature];
      if (spike.population == 0) ++window_[feature];
    }
    if (network_.timing.time(++window_steps_) >= kRunawayWindow / 10)
      look_for_runaway(simulation_.time());
  }

  bool may_stop_run() const override { return true; }
  bool wants_to_stop() const override { return ran_away_; }

  void save_or_restore(Archive& archive) override {
    for (size_t p = 0; p < counts_.size(); ++p)
      archive.transfer_list("field/counts_" + network_.populations[p].name, counts_[p]);
    archive.transfer("field/window", window_);
    archive.transfer_numbers("field/watch", window_steps_, ran_away_);
  }

  void finish(Findings& findings) override {
    const uint64_t steps = simulation_.steps_done();
    Vector times;
    for (uint64_t start = 0; start < steps; start += field_.bin)
      times.push_back(in_ms(network_.timing, std::min(start + field_.bin, steps)));
    findings.tables.push_back({"rates/time", "ms", times});
    for (size_t p = 0; p < counts_.size(); ++p) {
      Vector rates = counts_[p];
      for (size_t k = 0; k < rates.size(); ++k) {
        const uint64_t length = std::min(field_.bin, steps - k / features_ * field_.bin);
        rates[k] /= static_cast<double>(group_size(p)) * network_.timing.time(length);
      }
      if (p == 0) summarise(rates, steps, findings);
      findings.tables.push_back(
          {"rates/" + network_.populations[p].name, "Hz", std::move(rates), features_});
    }
    if (ran_away_) findings.warnings.emplace_back("runaway");
  }

 private:
  /// The number of neurons that the population has for each feature.
  size_t group_size(size_t population) const {
    return network_.populations[population].size / features_;
  }

  // The activity has run away if even the quietest feature exceeds the runaway rate over a full
  // window. A window is full once it lasts kRunawayWindow and that rate would give kRunawaySpikes
  // in it. Before then, ten times the count that a full window allows ends the run too.
  void look_for_runaway(double time) {
    const double length = network_.timing.time(window_steps_);
    const auto size = static_cast<double>(group_size(0));
    const double allowed =
        std::max(kRunawaySpikes, field_.runaway_rate * size * std::max(length, kRunawayWindow));
    const double quietest = std::ranges::min(window_);
    const bool is_full =
        length >= kRunawayWindow && field_.runaway_rate * size * length >= kRunawaySpikes;
    if (quietest > (is_full ? allowed : 10 * allowed)) {
      ran_away_ = true;
      warn_(
          fmt::format("the activity runs away, and the run ends at {:.6g} s: even the quietest "
                      "feature fires at {:.3g} Hz; {}",
                      time, quietest / (size * length), network_.advice.runaway));
    }
    if (!is_full) return;
    window_steps_ = 0;
    std::ranges::fill(window_, 0);
  }

  // Fits the field to the stationary rates, which are the means over the last third of the time
  // since the stimulus began. The response time is the decay time of the L1 distance from them.
  void summarise(const Vector& rates, uint64_t steps, Findings& findings) const {
    const size_t first = (field_.onset + field_.bin - 1) / field_.bin;
    const size_t end = steps / field_.bin;
    Field field;
    if (!ran_away_ && end >= first + 3) {
      const size_t settled = end - (end - first) / 3;
      const auto bin = [&](size_t k) {
        return VectorView(rates).subspan(k * features_, features_);
      };
      Vector stationary(features_);
      for (size_t k = settled; k < end; ++k)
        add(stationary, bin(k), 1 / static_cast<double>(end - settled));
      field = fit_field(stationary, field_.centre);
      Vector times;
      Vector distances;
      for (size_t k = first; k < end; ++k) {
        times.push_back(in_ms(network_.timing, (k - first) * field_.bin));
        distances.push_back(0);
        for (size_t f = 0; f < features_; ++f)
          distances.back() += std::abs(bin(k)[f] - stationary[f]);
      }
      field.response_time = fit_decay(times, distances).length;
    }
    findings.highlight("field_size", field.size);
    findings.highlight("peak_rate", field.peak, " Hz");
    findings.summary.emplace_back("baseline_rate", field.baseline);
    findings.highlight("response_time", field.response_time, " ms");
  }

  const Simulation& simulation_;
  const Network& network_;
  FieldMeasure field_;
  size_t features_;
  Warn warn_;
  std::vector<Vector> counts_;  // for each population, bins × features
  Vector window_;               // the first population's spikes in the runaway window, by feature
  uint64_t window_steps_ = 0;
  bool ran_away_ = false;
};

RecorderPlan plan_field_meter(const Settings& /*settings*/, const Network& network) {
  if (!network.field) return {};
  const uint64_t bins = network.timing.steps / network.field->bin;
  const size_t features = network.populations.size() * network.populations[0].features;
  const double table = 8 * static_cast<double>(bins) * static_cast<double>(features);
  return one_recorder<FieldMeter>({.memory_on_each_rank = 2 * table, .file_once = table});
}

}  // namespace

RecorderKind field_meter() { return {{}, plan_field_meter}; }

}  // namespace tightrope

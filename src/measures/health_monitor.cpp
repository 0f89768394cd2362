// Warns once if a network that codes a signal ping-pongs, which means that most spikes only cancel
// others, and once if it saturates, which means that it needs more spikes than its rule allows.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "record/recorder.hpp"

namespace tightrope {
namespace {

constexpr uint64_t kWindow = 100;  // steps
constexpr size_t kSampledNeurons = 256;

/// Judges the first population's spikes, one window at a time.
class HealthMonitor final : public Recorder {
 public:
  explicit HealthMonitor(const RecorderContext& context)
      : simulation_(*context.spiking),
        network_(context.network),
        warn_(context.warn),
        net_(network_.dimensions()) {}

  uint64_t neuron_interval() const override { return 0; }

  void observe() override {
    bool fired = false;
    for (const Spike spike : simulation_.spikes()) {
      if (spike.population != 0) continue;
      if (window_.spikes++ == 0) window_.first_to_fire = spike.neuron;
      fired = fired || one_spike_a_step(network_.rule) || spike.neuron == window_.first_to_fire;
      add(net_, spike.kernel);
      window_.path += std::sqrt(squared_norm(spike.kernel));
    }
    if (fired) ++window_.steps_fired;
    count_steps(1, simulation_.steps_done());
  }

  bool can_skip_quiet_steps() const override { return true; }
  void observe_skipped(size_t steps) override {
    for (size_t left = steps; left > 0;) {
      const size_t within_window = std::min<size_t>(left, kWindow - window_.steps);
      left -= within_window;
      count_steps(within_window, simulation_.steps_done() - 1 - left);
    }
  }

  void save_or_restore(Archive& archive) override {
    archive.transfer_numbers("health/window", ping_pongs_, saturates_, window_.steps,
                             window_.spikes, window_.first_to_fire, window_.steps_fired,
                             window_.path, time_);
    archive.transfer("health/net", net_);
  }

  void finish(Findings& findings) override {
    if (window_.steps >= kWindow / 5) judge();
    if (ping_pongs_) findings.warnings.emplace_back("ping-pong");
    if (saturates_) findings.warnings.emplace_back("saturation");
  }

 private:
  void count_steps(size_t steps, uint64_t steps_done) {
    time_ = network_.timing.time(steps_done);
    window_.steps += steps;
    if (window_.steps == kWindow) judge();
  }

  // A window is saturated only if every step in it counts among `steps_fired`. Under `all` that
  // is not enough, because noise can keep one neuron of a healthy pool firing while the others stay
  // in reserve. So the estimate must also lag the target by more than one spike of that neuron, and
  // on average half of the neurons with similar kernels must fire in each step.
  bool saturates() const {
    if (window_.steps_fired < window_.steps || network_.rule == SpikeRule::exact) return false;
    if (one_spike_a_step(network_.rule)) return true;
    Vector kernel(network_.dimensions());
    network_.populations[0].kernel(window_.first_to_fire, kernel);
    const Signals& signals = simulation_.signals();
    const double lag = dot(kernel, signals.target()) - dot(kernel, signals.estimate());
    return lag > squared_norm(kernel) && 2 * window_.spikes >= count_alike(kernel) * window_.steps;
  }

  /// Estimates from a sample how many neurons are not silenced and lie within 45° of `kernel`.
  size_t count_alike(VectorView kernel) const {
    const Population& population = network_.populations[0];
    const size_t samples = std::min(population.size, kSampledNeurons);
    const uint64_t step = simulation_.steps_done() - 1;
    Vector other(kernel.size());
    size_t alike = 0;
    for (size_t k = 0; k < samples; ++k) {
      const size_t neuron = share_of(population.size, k, samples).first;
      const bool silenced = std::ranges::any_of(network_.silences, [&](const Silence& silence) {
        return silence.holds(0, neuron, step);
      });
      population.kernel(neuron, other);
      const double least = std::sqrt(squared_norm(kernel) * squared_norm(other) / 2);
      if (!silenced && dot(kernel, other) > least) ++alike;
    }
    return alike * population.size / samples;
  }

  void judge() {
    const SpikeRule rule = network_.rule;
    const auto size = static_cast<double>(network_.populations[0].size);
    // Ping-pong needs a busy window: a spike in every other step and, if the rule allows several
    // spikes in a step, one spike a step for every 50 neurons.
    const double busy = one_spike_a_step(rule) ? 0.5 : std::max(0.5, size / 50);
    // The spikes cancel if their kernels add up to less than a fifth of their summed lengths.
    const bool cancels = std::sqrt(squared_norm(net_)) < window_.path / 5;
    if (cancels &&
        static_cast<double>(window_.spikes) >= busy * static_cast<double>(window_.steps)) {
      report(ping_pongs_,
             fmt::format("the network ping-pongs at {:.6g} s: most spikes only cancel others; {}",
                         time_, network_.advice.ping_pong));
    } else if (saturates()) {
      report(saturates_, fmt::format("the network saturates at {:.6g} s: it needs more spikes than "
                                     "the rule '{}' allows in a step; {}",
                                     time_, name_of(rule), network_.advice.saturation));
    }
    window_ = {};
    std::ranges::fill(net_, 0);
  }

  void report(bool& found, const std::string& message) {
    // Poisson neurons cancel each other by chance, and may fire any number of spikes.
    if (network_.rule == SpikeRule::poisson || found) return;
    found = true;
    warn_(message);
  }

  const Simulation& simulation_;
  const Network& network_;
  Warn warn_;
  bool ping_pongs_ = false;
  bool saturates_ = false;
  double time_ = 0;  // s, at the end of the last step that was counted
  Vector net_;       // ΣΓ over the window's spikes
  struct {
    uint64_t steps = 0;
    uint64_t spikes = 0;
    size_t first_to_fire = 0;
    // The steps in which `first_to_fire` fired. Under a rule that allows one spike a step, a spike
    // of any neuron counts.
    uint64_t steps_fired = 0;
    double path = 0;  // Σ‖Γ‖ over the window's spikes
  } window_;
};

RecorderPlan plan_health_monitor(const Settings& /*settings*/, const Network& network) {
  return network.rates || network.dimensions() == 0 ? RecorderPlan()
                                                    : one_recorder<HealthMonitor>();
}

}  // namespace

RecorderKind health_monitor() { return {{}, plan_health_monitor}; }

}  // namespace tightrope

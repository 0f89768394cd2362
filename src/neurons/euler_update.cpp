// Implements the Euler step of the shared part, and the loop over blocks that calls the vector
// kernels for the own parts.
#include "neurons/euler_update.hpp"

#include <algorithm>
#include <cmath>

namespace tightrope {
namespace {

constexpr uint64_t kPaddingResetInterval = 1024;  // steps between calls of reset_padding

std::vector<Current> own_currents_of(Neurons& neurons, double dt) {
  std::vector<Current> currents;
  for (SlowCurrent& current : neurons.currents()) {
    if (current.has_own_part)
      currents.push_back({current.value.own.data(), 1 - current.decay * dt});
  }
  return currents;
}

}  // namespace

EulerUpdate::EulerUpdate(const Network& network, Neurons& neurons)
    : neurons_(neurons),
      own_currents_(own_currents_of(neurons, network.timing.dt)),
      stimulus_onset_(neurons.description().stimulus ? neurons.description().stimulus->onset
                                                     : UINT64_MAX),
      is_driven_(neurons.description().driven),
      is_noisy_(is_noisy(network, neurons.description())),
      is_exact_(network.rule == SpikeRule::exact),
      noise_({network.seed, Purpose::voltage_noise, network.trial,
              static_cast<uint32_t>(neurons.population())},
             neurons.neuron_at(0), neurons.slots().end),
      screening_(network, neurons),
      shared_rise_(network.dimensions()),
      scaled_input_(neurons.description().input_share != 1 ? network.dimensions() : 0) {
  const Population& population = neurons.description();
  const double dt = network.timing.dt;
  Quantity& voltages = neurons.voltages();
  // A Poisson neuron has no memory: its voltage is the input of the step alone.
  euler_ = {.own = voltages.own.data(),
            .retention = network.rule == SpikeRule::poisson ? 0 : 1 - population.leak * dt,
            .bias_step = population.bias * dt,
            .noise_scale = noise_intensity(network, population) * std::sqrt(dt),
            .noise = noise_.zeros(),
            .dt = dt,
            .currents = own_currents_,
            .counts = voltages.counts.empty() ? nullptr : voltages.counts.data(),
            .counted_weight = voltages.counted_weight};

  IntegratorNeeds needs{.whole_path = is_exact_,
                        .currents = !own_currents_.empty(),
                        .counts = euler_.counts != nullptr};
  with_bounds_ = choose_integrator(needs);
  needs.limits = true;
  with_distances_ = choose_integrator(needs);
}

inline void EulerUpdate::advance_shared(VectorView input) {
  const double retention = euler_.retention;
  const double dt = euler_.dt;
  if (!scaled_input_.empty()) {
    for (size_t j = 0; j < input.size(); ++j)
      scaled_input_[j] = neurons_.description().input_share * input[j];
    input = scaled_input_;
  }
  unrolled(input.size(), [&](auto dimensions) {
    double* const shared = neurons_.voltages().shared.data();
    double* const rise = shared_rise_.data();
    const auto move = [&](const double* drive) {
      for (size_t j = 0; j < dimensions; ++j) {
        const double before = shared[j];
        const double after = retention * before + dt * drive[j];
        shared[j] = after;
        rise[j] = after - before;
      }
    };
    if (is_driven_ && neurons_.currents().empty()) return move(input.data());
    // `rise` holds the total drive until `move` overwrites it.
    for (size_t j = 0; j < dimensions; ++j) rise[j] = is_driven_ ? input[j] : 0;
    for (SlowCurrent& current : neurons_.currents()) {
      const std::span value(current.value.shared.data(), dimensions);
      add({rise, dimensions}, value);
      scale(value, 1 - current.decay * dt);
    }
    move(rise);
  });
}

inline void EulerUpdate::draw_noise(Range block, uint64_t step) {
  if (is_noisy_) euler_.noise = noise_.draw(block, step, euler_.own);
}

// The stimulated neurons' extra bias and noise are added before the common step. That step then
// multiplies them by the retention, so they are divided by it here.
void EulerUpdate::stimulate(Range block) {
  const Population& population = neurons_.description();
  const Stimulus& stimulus = *population.stimulus;
  const Range reached =
      overlap(stimulus.neurons, {neurons_.neuron_at(block.first), neurons_.neuron_at(block.end)});
  if (reached.size() == 0) return;
  const double bias_step = (stimulus.bias - population.bias) * euler_.dt / euler_.retention;
  const double scale =
      (stimulus.noise * std::sqrt(euler_.dt) - euler_.noise_scale) / euler_.retention;
  for (size_t slot = neurons_.slot_of(reached.first); slot < neurons_.slot_of(reached.end); ++slot)
    euler_.own[slot] += bias_step + scale * euler_.noise[slot - block.first];
}

// The padding slots take noise too. A very low voltage keeps them from flagging their groups.
void EulerUpdate::reset_padding() {
  constexpr double depth = -1e100;
  const Range local = neurons_.local();
  std::fill_n(euler_.own, neurons_.slot_of(local.first), depth);
  std::fill(euler_.own + neurons_.slot_of(local.end), euler_.own + neurons_.slots().end, depth);
}

void EulerUpdate::advance(VectorView input, uint64_t step, SpikeDetector& detector) {
  const Neurons& neurons = neurons_;
  if (neurons.has_shared_part()) advance_shared(input);
  if (step % kPaddingResetInterval == 0) reset_padding();
  Cutoff cutoff = screening_.start_step(neurons, shared_rise_);
  const Integrator integrate = cutoff.limits != nullptr ? with_distances_ : with_bounds_;
  const size_t end = neurons.slots().end;
  const Bounds* const bounds = screening_.bounds();
  for (size_t first = 0; first < end; first += kBlock) {
    const Range block{first, std::min(first + kBlock, end)};
    const size_t number = first / kBlock;
    if (cutoff.limits == nullptr) cutoff.level = detector.cutoff(neurons, number, bounds[number]);
    Groups flagged = 0;
    if (neurons.has_own_part()) {
      draw_noise(block, step);
      if (step >= stimulus_onset_) stimulate(block);
      flagged = integrate(euler_, block, cutoff);
    } else if (cutoff.level < 0) {
      // Every own part is 0, and so lies above a negative cutoff.
      flagged = UpdatedBlock::all_flagged(block).flagged;
    }
    if (flagged != 0) detector.screen(neurons, {block, flagged, cutoff.level});
  }
}

void EulerUpdate::screen_all_blocks(uint64_t step, SpikeDetector& detector) {
  const size_t end = neurons_.slots().end;
  for (size_t first = 0; first < end; first += kBlock) {
    const Range block{first, std::min(first + kBlock, end)};
    if (is_exact_) draw_noise(block, step);  // find_rise needs it
    detector.screen(neurons_, UpdatedBlock::all_flagged(block));
  }
}

double EulerUpdate::find_rise_again(size_t slot, uint64_t step) {
  const size_t first = slot / kBlock * kBlock;
  const Range block{first, std::min(first + kBlock, neurons_.slots().end)};
  draw_noise(block, step);
  Vector rise(block.size());
  find_rise({block, Groups{1} << (slot - first) / kGroup}, rise.data());
  return rise[slot - first];
}

}  // namespace tightrope

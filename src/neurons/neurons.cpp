#include "neurons/neurons.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tightrope {

namespace {

constexpr uint64_t kSinkInterval = 1024;  // steps

}  // namespace

Neurons::Neurons(const Network& network, size_t population, Range local)
    : population_(population),
      description_(network.populations[population]),
      local_(local),
      origin_(local.first / kGroup * kGroup),
      euler_{.retention = 1 - description_.leak * network.timing.dt,
             .push = description_.bias * network.timing.dt,
             .noise_scale = description_.noise * std::sqrt(network.timing.dt),
             .dt = network.timing.dt},
      is_driven_(description_.driven),
      may_count_((network.rule == SpikeRule::all || network.rule == SpikeRule::single) &&
                 !description_.floor && !description_.stimulus),
      threshold_(whole_groups(local.end) - origin_, kInfinity),
      kernels_(slots().end, network.dimensions()),
      voltage_{LargeVector<double>(slots().end), Vector(network.dimensions())},
      noise_(
          {network.seed, Purpose::voltage_noise, network.trial, static_cast<uint32_t>(population)},
          origin_, slots().end),
      is_exact_(network.rule == SpikeRule::exact),
      shared_rise_(network.dimensions()),
      own_input_(description_.input_share != 1 ? network.dimensions() : 0),
      bounds_((slots().end + kBlock - 1) / kBlock, Bounds(dimensions())) {
  // A Poisson neuron has no memory: its voltage is the input of the step alone.
  if (network.rule == SpikeRule::poisson) euler_.retention = euler_.noise_scale = 0;
  euler_.own = voltage_.own.data();
  choose_integrators();
  if (description_.stimulus) stimulus_onset_ = description_.stimulus->onset;
  euler_.noise = noise_.zeros();
  is_noisy_ =
      euler_.noise_scale != 0 || (description_.stimulus && description_.stimulus->noise != 0);
  has_own_part_ = is_noisy_ || description_.initial_voltage || description_.floor ||
                  description_.bias != 0 || description_.stimulus || description_.reset ||
                  !network.silences.empty();
  has_shared_part_ = description_.driven && dimensions() > 0;
  always_clamps_ = description_.floor || description_.reset;
  if (description_.floor) floor_.assign(slots().end, -kInfinity);
  const bool by_threshold = !is_exact_ && network.rule != SpikeRule::poisson;
  if (by_threshold && description_.driven && dimensions() > 1 && !network.factors() &&
      !description_.equal_kernels)
    limits_.emplace(slots().end, dimensions());
  Vector kernel(dimensions());
  for (size_t neuron = local.first; neuron < local.end; ++neuron) {
    const size_t slot = slot_of(neuron);
    description_.kernel(neuron, kernel);
    for (size_t j = 0; j < kernel.size(); ++j) kernels_.data()[slot + j * slots().end] = kernel[j];
    threshold_[slot] = description_.threshold(neuron, kernel);
    bounds_[slot / kBlock].include(kernel, threshold_[slot]);
    if (limits_) limits_->include(kernel, threshold_[slot]);
    if (description_.initial_voltage)
      voltage_.own[slot] = description_.initial_voltage(neuron, kernel);
    if (description_.floor) floor_[slot] = description_.floor(neuron, kernel);
  }
}

void Neurons::choose_integrators() {
  IntegratorNeeds needs{.whole_path = is_exact_,
                        .currents = !own_currents_.empty(),
                        .counts = euler_.counts != nullptr};
  by_bounds_ = choose_integrator(needs);
  needs.limits = true;
  by_limits_ = choose_integrator(needs);
}

bool Neurons::start_counting(double weight) {
  if (!std::exchange(may_count_, false)) return false;
  voltage_.counts.resize(slots().end);
  euler_.counts = voltage_.counts.data();
  euler_.counted_weight = voltage_.counted_weight = weight;
  choose_integrators();
  return true;
}

Quantity& Neurons::port(std::optional<double> decay, bool needs_own) {
  has_own_part_ = has_own_part_ || needs_own;
  if (!decay) return voltage_;
  const auto found = std::ranges::find(currents_, *decay, &SlowCurrent::decay);
  if (found == currents_.end()) {
    currents_.push_back({*decay, {{}, Vector(dimensions())}});
    return port(decay, needs_own);
  }
  Quantity& current = found->value;
  if (needs_own && !current.needs_own) {
    current.needs_own = true;
    current.own.resize(slots().end);
    own_currents_.push_back({current.own.data(), 1 - *decay * euler_.dt});
    euler_.currents = own_currents_;
    choose_integrators();
  }
  return current;
}

inline void Neurons::advance_shared(VectorView input) {
  const double retention = euler_.retention;
  const double dt = euler_.dt;
  if (!own_input_.empty()) {
    for (size_t j = 0; j < input.size(); ++j) own_input_[j] = description_.input_share * input[j];
    input = own_input_;
  }
  unrolled(dimensions(), [&](auto dimensions) {
    double* const shared = voltage_.shared.data();
    double* const rise = shared_rise_.data();
    const auto move = [&](const double* drive) {
      for (size_t j = 0; j < dimensions; ++j) {
        const double before = shared[j];
        const double after = retention * before + dt * drive[j];
        shared[j] = after;
        rise[j] = after - before;
      }
    };
    if (is_driven_ && currents_.empty()) return move(input.data());
    for (size_t j = 0; j < dimensions; ++j) rise[j] = is_driven_ ? input[j] : 0;
    for (SlowCurrent& current : currents_) {
      const std::span value(current.value.shared.data(), dimensions);
      add({rise, dimensions}, value);
      scale(value, 1 - current.decay * dt);
    }
    move(rise);
  });
}

inline void Neurons::draw_noise(Range block, uint64_t step) {
  if (is_noisy_) euler_.noise = noise_.draw(block, step, euler_.own);
}

// What sets the stimulated neurons apart is added before the step, which then decays it to size.
void Neurons::stimulate(Range block) {
  const Stimulus& stimulus = *description_.stimulus;
  const Range reached = overlap(stimulus.neurons, {neuron_at(block.first), neuron_at(block.end)});
  if (reached.size() == 0) return;
  const double push = (stimulus.bias - description_.bias) * euler_.dt / euler_.retention;
  const double scale =
      (stimulus.noise * std::sqrt(euler_.dt) - euler_.noise_scale) / euler_.retention;
  for (size_t slot = slot_of(reached.first); slot < slot_of(reached.end); ++slot) {
    voltage_.own[slot] += push + scale * euler_.noise[slot - block.first];
  }
}

// Noise would lift the padding over the cutoff.
void Neurons::sink_padding() {
  constexpr double depth = -1e100;
  std::fill_n(voltage_.own.begin(), slot_of(local_.first), depth);
  std::fill(voltage_.own.data() + slot_of(local_.end), voltage_.own.data() + slots().end, depth);
}

void Neurons::advance(VectorView input, uint64_t step, SpikeDetector& detector) {
  if (has_shared_part_) advance_shared(input);
  if (step % kSinkInterval == 0) sink_padding();
  Cutoff cutoff;
  if (limits_ && holds_any()) {
    limits_->forget();
  } else if (limits_ && has_own_part_) {
    cutoff = limits_->cutoff(columns(), shared(), shared_rise_);
  }
  const Integrator integrate = cutoff.limits != nullptr ? by_limits_ : by_bounds_;
  const size_t end = slots().end;
  const Bounds* bounds = bounds_.data();
  for (size_t first = 0; first < end; first += kBlock) {
    const Range block{first, std::min(first + kBlock, end)};
    if (cutoff.limits == nullptr) cutoff.level = detector.cutoff(*this, *bounds++);
    Groups flagged = 0;
    if (has_own_part_) {
      draw_noise(block, step);
      if (step >= stimulus_onset_) stimulate(block);
      flagged = integrate(euler_, block, cutoff);
    } else if (cutoff.level < 0) {
      flagged = UpdatedBlock::all_flagged(block).flagged;
    }
    if (flagged != 0) detector.screen(*this, {block, flagged, cutoff.level});
  }
}

void Neurons::review(uint64_t step, SpikeDetector& detector) {
  for (size_t b = 0; b < bounds_.size(); ++b) {
    if (is_exact_) draw_noise(slots_of(b), step);
    detector.screen(*this, UpdatedBlock::all_flagged(slots_of(b)));
  }
}

void Neurons::find_rise(Range slots, double* rise) const {
  EulerStep part = euler_;
  part.noise += slots.first % kBlock;
  tightrope::find_rise(part, slots, rise);
}

void Neurons::append_kernel(size_t slot, Vector& out) const {
  for (size_t j = 0; j < dimensions(); ++j) out.push_back(kernel(slot, j));
}

bool Neurons::is_finite() const {
  const auto finite = [](double number) { return std::isfinite(number); };
  return std::ranges::all_of(voltage_.own, finite) && std::ranges::all_of(voltage_.shared, finite);
}

void Neurons::save_or_restore(Archive& archive) {
  const std::string prefix = "neurons/" + description_.name + "/";
  const auto transfer_quantity = [&](const std::string& name, Quantity& quantity) {
    archive.transfer(prefix + name + "_shared", quantity.shared);
    if (!quantity.needs_own) return;
    archive.transfer_share(prefix + name, quantity.own.data() + slot_of(local_.first), local_,
                           description_.size);
  };
  // The next step would start with this very sum, so a checkpoint changes no bit.
  for (size_t slot = 0; slot < voltage_.counts.size(); ++slot) {
    voltage_.own[slot] = voltage_.own_with_counts(slot);
    voltage_.counts[slot] = 0;
  }
  voltage_.needs_own = has_own_part_;
  transfer_quantity("voltage", voltage_);
  size_t count = 0;
  for (SlowCurrent& current : currents_)
    transfer_quantity("current_" + std::to_string(count++), current.value);
  archive.transfer_records(prefix + "holds", holds_, [](Hold& hold) {
    return std::tie(hold.neurons.first, hold.neurons.end, hold.until, hold.voltage);
  });
  for (const Hold& hold : holds_) set_muted(hold.neurons, true);
}

}  // namespace tightrope

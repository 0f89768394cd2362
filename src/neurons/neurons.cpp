#include "tightrope/neurons/neurons.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace tightrope {

namespace {

constexpr size_t kBlocksInCache = 64;

/// Calls `visit` with the slots of each run of consecutive groups.
template <class Visit>
void for_each_run(size_t block, Groups groups, const Visit& visit) {
  while (groups != 0) {
    const int start = std::countr_zero(groups);
    const int end = start + std::countr_one(groups >> start);
    visit(Range{block * kBlock + start * kGroup, block * kBlock + end * kGroup});
    groups = groups >> end << end;
  }
}

void prefetch(const double* column, Range slots) {
  for (size_t slot = slots.first; slot < slots.end; slot += 8) __builtin_prefetch(column + slot);
}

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
      threshold_(whole_groups(local.end) - origin_, kInfinity),
      kernels_(slots().end, network.dimensions()),
      voltage_{LargeVector<double>(slots().end), Vector(network.dimensions())},
      noise_(
          {network.seed, Purpose::voltage_noise, network.trial, static_cast<uint32_t>(population)},
          origin_, slots().end),
      needs_rise_(network.rule == SpikeRule::exact),
      rise_(needs_rise_ ? slots().end : 0),
      shared_rise_(network.dimensions()),
      blocks_((slots().end + kBlock - 1) / kBlock) {
  // A Poisson neuron has no memory: its voltage is the input of the step alone.
  if (network.rule == SpikeRule::poisson) euler_.retention = euler_.noise_scale = 0;
  euler_.own = voltage_.own.data();
  euler_.noise = noise_.zeros();
  is_noisy_ =
      euler_.noise_scale != 0 || (description_.stimulus && description_.stimulus->noise != 0);
  has_own_part_ = is_noisy_ || description_.initial_voltage || description_.floor ||
                  description_.bias != 0 || description_.stimulus || description_.reset ||
                  !network.silences.empty();
  if (description_.floor) floor_.assign(slots().end, -kInfinity);
  Vector kernel(dimensions());
  for (size_t neuron = local.first; neuron < local.end; ++neuron) {
    const size_t slot = slot_of(neuron);
    description_.kernel(neuron, kernel);
    for (size_t j = 0; j < kernel.size(); ++j) kernels_.data()[slot + j * slots().end] = kernel[j];
    threshold_[slot] = description_.threshold(neuron, kernel);
    blocks_[slot / kBlock].bounds.include(kernel, threshold_[slot]);
    if (description_.initial_voltage)
      voltage_.own[slot] = description_.initial_voltage(neuron, kernel);
    if (description_.floor) floor_[slot] = description_.floor(neuron, kernel);
  }
  const bool by_threshold = !needs_rise_ && network.rule != SpikeRule::poisson;
  if (by_threshold && description_.driven && dimensions() > 1 && !network.factors())
    limits_.emplace(columns(), slots(), dimensions());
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
  }
  return current;
}

inline void Neurons::advance_shared(VectorView input) {
  const auto [retention, dt] = std::pair(euler_.retention, euler_.dt);
  unrolled(dimensions(), [&](auto dimensions) {
    const std::span drive(shared_rise_.data(), dimensions);
    for (size_t j = 0; j < dimensions; ++j) drive[j] = description_.driven ? input[j] : 0;
    for (SlowCurrent& current : currents_) {
      const std::span value(current.value.shared.data(), dimensions);
      add(drive, value);
      scale(value, 1 - current.decay * dt);
    }
    for (size_t j = 0; j < dimensions; ++j) {
      const double before = voltage_.shared[j];
      voltage_.shared[j] = retention * before + dt * drive[j];
      shared_rise_[j] = voltage_.shared[j] - before;
    }
  });
}

inline void Neurons::draw_noise(Range block, uint64_t step) {
  if (is_noisy_) euler_.noise = noise_.draw(block, step);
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

void Neurons::prepare(size_t block, Groups groups) {
  for_each_run(block, groups & ~blocks_[block].risen, [&](Range run) {
    EulerStep part = euler_;
    part.noise += run.first % kBlock;
    find_rise(part, run, rise_.data());
  });
  blocks_[block].risen |= groups;
}

// A large population does not fit in the cache. Its hot groups are screened one block later, so
// that their kernels and thresholds have time to come from memory, as the voltages have during the
// noise.
void Neurons::advance(VectorView input, uint64_t step, Watcher& watcher) {
  advance_shared(input);
  const bool stimulated = description_.stimulus && step >= description_.stimulus->onset;
  const bool large = blocks_.size() > kBlocksInCache;
  const auto screen = [&](Range run) { watcher.screen(*this, run); };
  Cutoff cutoff{.whole_path = needs_rise_};
  const bool limited = limits_ && has_own_part_ && holds_.empty();
  if (limited) cutoff = limits_->cutoff(columns(), shared(), shared_rise_);
  if (limits_ && !limited) limits_->forget();
  Groups waiting = 0;
  for (size_t b = 0; b < blocks_.size(); ++b) {
    const Range block = slots_of(b);
    if (!limited) cutoff.level = watcher.cutoff(*this, blocks_[b].bounds);
    if (!has_own_part_) {
      if (cutoff.level < 0) screen(block);
      continue;
    }
    if (large) prefetch(voltage_.own.data(), block);
    draw_noise(block, step);
    if (stimulated) stimulate(block);
    const Groups hot = integrate(euler_, block, cutoff);
    for_each_run(b - 1, std::exchange(waiting, hot), screen);
    blocks_[b].risen = 0;
    if (needs_rise_) prepare(b, hot);
    for_each_run(b, large ? hot : 0, [&](Range run) {
      prefetch(threshold_.data(), run);
      for (size_t j = 0; j < dimensions(); ++j) prefetch(kernels_.data() + j * slots().end, run);
    });
  }
  for_each_run(blocks_.size() - 1, waiting, screen);
}

void Neurons::review(uint64_t step, Watcher& watcher) {
  for (size_t b = 0; b < blocks_.size(); ++b) {
    const Groups all = (1U << slots_of(b).size() / kGroup) - 1;
    if (needs_rise_ && has_own_part_ && blocks_[b].risen != all) {
      draw_noise(slots_of(b), step);
      prepare(b, all);
    }
    watcher.screen(*this, slots_of(b));
  }
}

void Neurons::append_kernel(size_t slot, Vector& out) const {
  for (size_t j = 0; j < dimensions(); ++j) out.push_back(kernel(slot, j));
}

bool Neurons::is_finite() const {
  const auto finite = [](double number) { return std::isfinite(number); };
  return std::ranges::all_of(voltage_.own, finite) && std::ranges::all_of(voltage_.shared, finite);
}

void Neurons::keep(Archive& archive) {
  const std::string prefix = "neurons/" + description_.name + "/";
  const auto keep_quantity = [&](const std::string& name, Quantity& quantity) {
    archive.keep(prefix + name + "_shared", quantity.shared);
    if (!quantity.needs_own) return;
    archive.keep_share(prefix + name, quantity.own.data() + slot_of(local_.first), local_,
                       description_.size);
  };
  voltage_.needs_own = has_own_part_;
  keep_quantity("voltage", voltage_);
  size_t count = 0;
  for (SlowCurrent& current : currents_)
    keep_quantity("current_" + std::to_string(count++), current.value);
  archive.keep_records(prefix + "holds", holds_, [](Hold& hold) {
    return std::tie(hold.neurons.first, hold.neurons.end, hold.until, hold.voltage);
  });
  for (const Hold& hold : holds_) set_muted(hold.neurons, true);
}

}  // namespace tightrope

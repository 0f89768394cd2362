// Implements the ring buffer of WiredSynapses, and draws the spikes of Poisson input pools.
#include <cmath>
#include <numbers>

#include "synapses/wired.hpp"

namespace tightrope {
namespace {

RandomStream wiring_stream(const Network& network, const Wiring& wiring, Purpose purpose,
                           uint32_t trial) {
  const size_t number = network.projections.size() + (&wiring - network.wirings.data());
  return {network.seed, purpose, trial, static_cast<uint32_t>(number)};
}

// A large network's lists outgrow the cache, so they are prefetched before they are written or
// read. A cache line holds kLine targets.
constexpr size_t kLine = 16;

void add_to_each(double* voltages, std::span<const uint32_t> targets, double weight) {
  constexpr size_t ahead = 16 * kLine;
  for (; targets.size() > ahead; targets = targets.subspan(kLine)) {
    __builtin_prefetch(&targets[ahead]);
#pragma GCC unroll 16
    for (size_t k = 0; k < kLine; ++k) voltages[targets[k]] += weight;
  }
  for (const uint32_t target : targets) voltages[target] += weight;
}

}  // namespace

WiredSynapses::WiredSynapses(const Network& network, const Wiring& wiring, Neurons& target)
    : network_(network),
      wiring_(wiring),
      port_{&target.port(std::nullopt, /*needs_own=*/true), 1, std::nullopt},
      local_(target.local()),
      first_slot_(target.slot_of(local_.first)),
      layout_(network, wiring, local_),
      graph_(draw_graph(network, wiring, local_, layout_)),
      mask_(layout_.stage_length() - 1),
      pool_stream_(wiring_stream(network, wiring, Purpose::poisson_input, network.trial)),
      noise_stream_(wiring_stream(network, wiring, Purpose::weight_noise, 0)),
      failure_stream_(wiring_stream(network, wiring, Purpose::failures, network.trial)),
      due_(mask_ + 1),
      due_weights_(mask_ + 1),
      passed_(layout_.stages) {}

void WiredSynapses::launch(const SpikeList& spikes, uint64_t step) {
  for (const Spike spike : spikes) {
    if (!wiring_.pools && spike.population == wiring_.source)
      in_flight_.push_back({step, spike.neuron});
  }
}

// Every rank draws the spikes of all pools, which costs less than exchanging them. The pools lie
// end to end on a line, each as long as its mean spike count in this step. Each point of a
// unit-rate Poisson process on that line is a spike of a random neuron in its pool.
void WiredSynapses::send_from_pools(uint64_t step) {
  const PoissonPools& pools = *wiring_.pools;
  const size_t count = network_.populations[wiring_.target].features;
  uint64_t point = 0;
  auto draw = pool_stream_.uniform_pair(point, step);
  double ahead = -std::log(draw[0]);
  for (size_t pool = 0; pool < count; ++pool) {
    const bool stimulated = pool == pools.stimulated && step >= pools.onset;
    const auto size = static_cast<double>(pools.size);
    ahead -= (stimulated ? pools.stimulated_rate : pools.rate) * size * network_.timing.dt;
    while (ahead < 0) {
      in_flight_.push_back({step, pool * pools.size + static_cast<size_t>(draw[1] * size)});
      draw = pool_stream_.uniform_pair(++point, step);
      ahead -= std::log(draw[0]);
    }
  }
}

// All rows are prefetched before any is read, so that their waits for memory overlap.
void WiredSynapses::schedule(uint64_t step) {
  for (size_t stage = 0; stage < layout_.stages; ++stage) {
    auto spike = in_flight_.begin() + static_cast<ptrdiff_t>(passed_[stage]);
    for (; spike != in_flight_.end() && spike->step + (stage << layout_.bits) <= step; ++spike) {
      ++passed_[stage];
      const size_t position = layout_.position_of(spike->neuron);
      if (position >= layout_.heard) continue;
      const auto row = graph_.row(position * layout_.stages + stage);
      __builtin_prefetch(row.stored.data());
      __builtin_prefetch(row.stored.data() + std::min<size_t>(row.stored.size(), 16));
      rows_.emplace_back(*spike, row);
    }
  }
  for (const auto& [spike, row] : rows_) schedule(spike, row);
  rows_.clear();
}

inline void WiredSynapses::schedule(Sent spike, RowEntries row) {
  const auto [shift, mask] = std::pair(layout_.bits, mask_);
  auto* const lists = due_.data();
  for (const PetscInt stored : row.stored) {
    const PetscInt column = stored - row.offset;
    std::vector<uint32_t>& list = lists[(spike.step + column) & mask];
    list.push_back(static_cast<uint32_t>(column >> shift));
    __builtin_prefetch(&list.back() + 2 * kLine, 1);
  }
  if (!wiring_.flaws.any()) return;
  for (const PetscInt stored : row.stored) {
    const PetscInt column = stored - row.offset;
    due_weights_[(spike.step + column) & mask].push_back(
        flawed_weight(spike, local_.first + (column >> shift)));
  }
}

double WiredSynapses::flawed_weight(Sent spike, size_t target) const {
  const Flaws& flaws = wiring_.flaws;
  double weight = wiring_.weight;
  if (flaws.failure > 0)
    weight *= transmission(flaws, failure_stream_, spike.neuron, target, spike.step);
  if (flaws.weight_noise == 0 || weight == 0) return weight;
  const auto [level, turn] = noise_stream_.uniform_pair(target, spike.neuron);
  const double normal = std::sqrt(-2 * std::log(level)) * std::cos(2 * std::numbers::pi * turn);
  return weight * std::max(0.0, 1 + flaws.weight_noise * normal);
}

void WiredSynapses::arrive(uint64_t step) {
  if (wiring_.pools) send_from_pools(step);
  schedule(step);
  double* voltages = port_.quantity->own.data() + first_slot_;
  std::vector<uint32_t>& targets = due_[step & mask_];
  Vector& weights = due_weights_[step & mask_];
  if (wiring_.flaws.any()) {
    for (size_t k = 0; k < targets.size(); ++k) voltages[targets[k]] += weights[k];
  } else {
    add_to_each(voltages, targets, wiring_.weight);
  }
  targets.clear();
  weights.clear();
  while (!in_flight_.empty() && in_flight_.front().step + layout_.horizon <= step + 1) {
    in_flight_.pop_front();
    for (size_t& count : passed_) --count;
  }
}

void WiredSynapses::save_or_restore(Archive& archive, const std::string& name, uint64_t step) {
  archive.transfer_records(name, in_flight_,
                           [](Sent& spike) { return std::tie(spike.step, spike.neuron); });
  if (!archive.restores()) return;
  // Replay the last steps to rebuild the lists, and drop the input that has already been delivered.
  for (uint64_t past = step - std::min(step, layout_.horizon - 1); past < step; ++past) {
    schedule(past);
    due_[past & mask_].clear();
    due_weights_[past & mask_].clear();
  }
}

}  // namespace tightrope

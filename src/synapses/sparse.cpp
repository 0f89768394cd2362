#include <algorithm>
#include <utility>

#include "tightrope/synapses/synapses.hpp"

namespace tightrope {
namespace {

uint32_t number_of(const Projection& projection, const Network& network) {
  return static_cast<uint32_t>(&projection - network.projections.data());
}

class SparseSynapses final : public Synapses {
 public:
  SparseSynapses(const Network& network, const Projection& projection, Neurons& target)
      : projection_(projection),
        weights_(assemble(network, projection, target)),
        ports_(ports_of(projection, target, /*needs_own=*/true)),
        local_(target.local()),
        first_slot_(target.slot_of(local_.first)),
        failures_(network.seed, Purpose::failures, network.trial, number_of(projection, network)) {}

  void deliver(const Spike& spike, uint64_t step) override {
    const auto [columns, weights] = weights_.row(spike.neuron);
    for (size_t k = 0; k < std::min<size_t>(columns.size(), 128); k += 8) {
      __builtin_prefetch(weights + k);
      __builtin_prefetch(columns.data() + k);
    }
    const double* values =
        projection_.flaws.failure > 0 ? after_failures(spike.neuron, step) : weights;
    for (const Port& port : ports_) {
      double* targets = port.quantity->own.data() + first_slot_;
      const double scale = port.scale;
      if (columns.size() == local_.size()) {  // a full row needs no indices
        for (size_t i = 0; i < columns.size(); ++i) targets[i] += scale * values[i];
      } else {
        for (size_t k = 0; k < columns.size(); ++k) targets[columns[k]] += scale * values[k];
      }
    }
  }

 private:
  const double* after_failures(size_t source, uint64_t step) {
    // A neuron can fire twice in a step, and each spike meets failures of its own. All ranks
    // deliver the same spikes in one order, so they count alike.
    earlier_in_step_ = std::exchange(last_step_, step) == step ? earlier_in_step_ + 1 : 0;
    const uint64_t occasion = step + (earlier_in_step_ << 40U);
    const auto [columns, values] = weights_.row(source);
    transmitted_.assign(values, values + columns.size());
    for (size_t k = 0; k < columns.size(); ++k) {
      const size_t target = local_.first + columns[k];
      if (target == source && projection_.has_resets()) continue;
      transmitted_[k] *= transmission(projection_.flaws, failures_, source, target, occasion);
    }
    return transmitted_.data();
  }

  const Projection& projection_;
  SparseBlock weights_;
  std::vector<Port> ports_;
  Range local_;
  size_t first_slot_;
  RandomStream failures_;
  Vector transmitted_;
  uint64_t last_step_ = UINT64_MAX;
  uint64_t earlier_in_step_ = 0;
};

double clip(double weight, Sign keep) {
  if (keep == Sign::both) return weight;
  return keep == Sign::positive ? std::max(weight, 0.0) : std::min(weight, 0.0);
}

}  // namespace

double transmission(const Flaws& flaws, const RandomStream& stream, size_t source, size_t target,
                    uint64_t step) {
  const bool fails = stream.words(source << 32U | target, step)[0] < flaws.failure * 0x1p32;
  return fails ? 0 : 1 / (1 - flaws.failure);
}

double reset_weight(const Projection& projection, const Spike& spike) {
  if (projection.table) {
    const auto& row = (*projection.table)[spike.neuron];
    const auto found = std::ranges::find(row, spike.neuron, &std::pair<size_t, double>::first);
    return found == row.end() ? 0 : found->second;
  }
  Vector effect(spike.kernel.size());
  add_product(effect, projection.coupling, spike.kernel);
  const double extra = projection.autapse ? projection.autapse(spike.neuron, spike.kernel) : 0;
  return clip(dot(spike.kernel, effect), projection.keep) + extra;
}

double most_entries(const Network& network, const Projection& projection, size_t targets) {
  if (projection.table) {
    size_t entries = 0;
    for (const auto& row : *projection.table) entries += std::min(row.size(), targets);
    return static_cast<double>(entries);
  }
  const size_t sources = network.populations[projection.source].size;
  return static_cast<double>(targets) *
         (projection.coupling.is_zero() ? 1 : static_cast<double>(sources));
}

SparseBlock assemble(const Network& network, const Projection& projection, const Neurons& target) {
  const Population& source = network.populations[projection.source];
  const Range local = target.local();
  CompressedRows rows;
  // Pages that stay unwritten take no memory, so the bound costs nothing and saves a copy.
  const auto bound = static_cast<size_t>(most_entries(network, projection, local.size()));
  rows.columns.reserve(bound);
  rows.values.reserve(bound);

  Vector kernel(network.dimensions());
  Vector effect(kernel.size());
  const RandomStream stream(network.seed, Purpose::weight_noise, 0, number_of(projection, network));
  const double deviation = projection.flaws.weight_noise;
  std::vector<float> noise(target.slots().end);
  for (size_t k = 0; k < source.size; ++k) {
    if (deviation > 0) stream.fill_normal(target.neuron_at(0), k, noise);
    const auto connect = [&](size_t i, double weight) {
      if (i != k || !projection.has_resets()) {
        weight *= projection.gain * std::max(0.0, 1 + deviation * noise[target.slot_of(i)]);
      }
      if (weight == 0) return;
      rows.columns.push_back(static_cast<PetscInt>(i - local.first));
      rows.values.push_back(weight);
    };
    if (projection.table) {
      for (const auto& [i, weight] : (*projection.table)[k]) {
        if (local.contains(i)) connect(i, weight);
      }
    } else {
      source.kernel(k, kernel);
      std::ranges::fill(effect, 0);
      add_product(effect, projection.coupling, kernel);
      const Range reached = squared_norm(effect) > 0 ? local : overlap(local, {k, k + 1});
      for (size_t i = reached.first; i < reached.end; ++i) {
        double weight = 0;
        for (size_t j = 0; j < effect.size(); ++j)
          weight += target.kernel(target.slot_of(i), j) * effect[j];
        connect(i, clip(weight, projection.keep) +
                       (i == k && projection.autapse ? projection.autapse(k, kernel) : 0));
      }
    }
    rows.starts.push_back(static_cast<PetscInt>(rows.values.size()));
  }
  return {std::move(rows), local.size()};
}

std::unique_ptr<Synapses> sparse_synapses(const Network& network, const Projection& projection,
                                          Neurons& target) {
  return std::make_unique<SparseSynapses>(network, projection, target);
}

}  // namespace tightrope

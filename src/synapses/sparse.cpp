// Synapses held as a sparse matrix with a weight for each, and the functions that compute weights
// and failures from a Projection.
#include <algorithm>
#include <utility>

#include "synapses/dilution.hpp"
#include "synapses/synapses.hpp"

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
        failures_(network, projection) {}

  void deliver(const Spike& spike, uint64_t step) override {
    const auto [columns, offset, weights] = weights_.row(spike.neuron);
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
        for (size_t k = 0; k < columns.size(); ++k)
          targets[columns[k] - offset] += scale * values[k];
      }
    }
  }

 private:
  const double* after_failures(size_t source, uint64_t step) {
    failures_.start_spike(step);
    const auto [columns, offset, values] = weights_.row(source);
    transmitted_.assign(values, values + columns.size());
    for (size_t k = 0; k < columns.size(); ++k)
      transmitted_[k] *= failures_.factor(source, local_.first + (columns[k] - offset));
    return transmitted_.data();
  }

  const Projection& projection_;
  SparseBlock weights_;
  std::vector<Port> ports_;
  Range local_;
  size_t first_slot_;
  Failures failures_;
  Vector transmitted_;
};

/// Works out a projection's weights onto this rank's neurons, one source neuron at a time.
class RowWeights {
 public:
  RowWeights(const Network& network, const Projection& projection, const Neurons& target)
      : projection_(projection),
        source_(network.populations[projection.source]),
        target_(target),
        stream_(network.seed, Purpose::weight_noise, 0, number_of(projection, network)),
        kernel_(network.dimensions()),
        effect_(kernel_) {}

  /// Moves to the row of `source`. Returns whether the coupling can give that row a nonzero weight.
  bool start_row(size_t source) {
    row_ = source;
    if (projection_.flaws.weight_noise > 0 && !projection_.in_degree) {
      noise_.resize(target_.slots().end);
      stream_.fill_normal(target_.neuron_at(0), source, noise_);
    }
    if (projection_.table) return false;
    source_.kernel(source, kernel_);
    std::ranges::fill(effect_, 0);
    add_product(effect_, projection_.coupling, kernel_);
    return squared_norm(effect_) > 0;
  }

  /// The weight onto neuron i that the kernels and the autapse give.
  double ideal(size_t i) const {
    double weight = 0;
    for (size_t j = 0; j < effect_.size(); ++j)
      weight += target_.kernel(target_.slot_of(i), j) * effect_[j];
    return clip(weight, projection_.keep) +
           (i == row_ && projection_.autapse ? projection_.autapse(i, kernel_) : 0);
  }

  /// Applies the gain and the weight noise to a weight onto neuron i. A reset is left unchanged.
  double perturbed(size_t i, double weight) const {
    if (i == row_ && projection_.has_resets()) return weight;
    const double deviation = projection_.flaws.weight_noise;
    if (deviation == 0) return weight * projection_.gain;
    const double normal = noise_.empty() ? stream_.normal(i, row_) : noise_[target_.slot_of(i)];
    return weight * (projection_.gain * std::max(0.0, 1 + deviation * normal));
  }

 private:
  const Projection& projection_;
  const Population& source_;
  const Neurons& target_;
  RandomStream stream_;
  size_t row_ = 0;
  Vector kernel_;
  Vector effect_;             // coupling·Γₖ
  std::vector<float> noise_;  // for a whole row; empty with a fixed in-degree, which draws singly
};

CompressedRows full_rows(const Network& network, const Projection& projection,
                         const Neurons& target) {
  const Range local = target.local();
  CompressedRows rows;
  // Unwritten pages take no memory, so reserving the upper bound is free and avoids reallocation.
  const auto bound = static_cast<size_t>(most_entries(network, projection, local.size()));
  rows.columns.reserve(bound);
  rows.values.reserve(bound);

  RowWeights weights(network, projection, target);
  const auto connect = [&](size_t i, double ideal) {
    const double weight = weights.perturbed(i, ideal);
    if (weight == 0) return;
    rows.columns.push_back(static_cast<PetscInt>(i - local.first));
    rows.values.push_back(weight);
  };
  for (size_t k = 0; k < network.populations[projection.source].size; ++k) {
    const Range reached = weights.start_row(k) ? local : overlap(local, {k, k + 1});
    if (projection.table) {
      for (const auto& [i, weight] : (*projection.table)[k]) {
        if (local.contains(i)) connect(i, weight);
      }
    } else {
      for (size_t i = reached.first; i < reached.end; ++i) connect(i, weights.ideal(i));
    }
    rows.starts.push_back(static_cast<PetscInt>(rows.values.size()));
  }
  return rows;
}

CompressedRows diluted_rows(const Network& network, const Projection& projection,
                            const Neurons& target) {
  DilutedPairs pairs(network, projection, target.local(), /*with_autapses=*/true);
  const std::span<const PetscInt> starts = pairs.starts();
  CompressedRows rows{.groups = pairs.groups()};
  rows.columns.resize(starts.back());
  pairs.fill(rows.columns.data());
  rows.starts.reserve(starts.size());
  rows.values.reserve(starts.back());

  RowWeights weights(network, projection, target);
  // Synapses of weight 0 are dropped, and the remaining columns are compacted in place.
  size_t last_source = SIZE_MAX;
  for (size_t group = 0; group + 1 < starts.size(); ++group) {
    for (PetscInt at = starts[group]; at < starts[group + 1]; ++at) {
      const size_t source = rows.groups.row_of(group, rows.columns[at]);
      if (std::exchange(last_source, source) != source) weights.start_row(source);
      const size_t i = target.local().first + (rows.columns[at] - rows.groups.offset_of(source));
      const double weight = weights.perturbed(i, weights.ideal(i));
      if (weight == 0) continue;
      rows.columns[rows.values.size()] = rows.columns[at];
      rows.values.push_back(weight);
    }
    rows.starts.push_back(static_cast<PetscInt>(rows.values.size()));
  }
  rows.columns.resize(rows.values.size());
  return rows;
}

}  // namespace

Failures::Failures(const Network& network, const Projection& projection)
    : projection_(projection),
      stream_(network.seed, Purpose::failures, network.trial, number_of(projection, network)) {}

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
  double weight = 0;
  for (size_t i = 0; i < projection.coupling.rows(); ++i)
    weight += spike.kernel[i] * dot(projection.coupling.row(i), spike.kernel);
  const double extra = projection.autapse ? projection.autapse(spike.neuron, spike.kernel) : 0;
  return clip(weight, projection.keep) + extra;
}

double most_entries(const Network& network, const Projection& projection, size_t targets) {
  if (projection.table) {
    size_t entries = 0;
    for (const auto& row : *projection.table) entries += std::min(row.size(), targets);
    return static_cast<double>(entries);
  }
  const size_t sources = projection.in_degree ? *projection.in_degree + 1
                                              : network.populations[projection.source].size;
  return static_cast<double>(targets) * (projection.coupling.is_zero() && !projection.in_degree
                                             ? 1
                                             : static_cast<double>(sources));
}

SparseBlock assemble(const Network& network, const Projection& projection, const Neurons& target) {
  return {(projection.in_degree ? diluted_rows : full_rows)(network, projection, target),
          target.local().size()};
}

std::unique_ptr<Synapses> sparse_synapses(const Network& network, const Projection& projection,
                                          Neurons& target) {
  return std::make_unique<SparseSynapses>(network, projection, target);
}

}  // namespace tightrope

// Synapses of a projection with a fixed in-degree and a single weight. Only their pattern is
// stored: the list of each source neuron's targets.
#include "synapses/dilution.hpp"
#include "synapses/synapses.hpp"

namespace tightrope {
namespace {

using Targets = std::span<const PetscInt>;

constexpr size_t kTargetsInLine = 64 / sizeof(PetscInt);  // targets in one cache line

/// Brings the rows of the coming spikes into the cache, a line at a time. The rows are scattered in
/// memory, and each is too short for the processor's own prefetcher to help.
class RowPrefetcher {
 public:
  /// Lists the rows of the population's spikes, and fetches the first kLinesAhead cache lines.
  void start(const PatternBlock& pattern, const SpikeList& spikes, size_t population) {
    rows_.clear();
    for (const Spike spike : spikes) {
      if (spike.population == population) rows_.push_back(pattern.row(spike.neuron).stored);
    }
    // Address translation is slow but runs in parallel, so both ends of every row are touched now.
    for (const Targets row : rows_) {
      if (row.empty()) continue;
      __builtin_prefetch(&row.front(), 0, 2);
      __builtin_prefetch(&row.back(), 0, 2);
    }
    next_row_ = 0;
    left_ = {};
    for (size_t line = 0; line < kLinesAhead; ++line) fetch_line();
  }

  void fetch_line() {
    if (left_.size() > kTargetsInLine) {
      left_ = left_.subspan(kTargetsInLine);
    } else if (next_row_ < rows_.size()) {
      left_ = rows_[next_row_++];
    }
    __builtin_prefetch(left_.data());
  }

 private:
  static constexpr size_t kLinesAhead = 48;

  std::vector<Targets> rows_;
  size_t next_row_ = 0;
  Targets left_;  // the rest of the current row, from the line that was fetched last
};

/// Reads all `Count` targets before visiting any, so that no read has to wait behind a write.
template <size_t Count, class Visit>
inline void visit_together(std::span<const PetscInt, Count> targets, const Visit& visit) {
  std::array<ptrdiff_t, Count> read{};
#pragma GCC unroll 8
  for (size_t k = 0; k < Count; ++k) read[k] = targets[k];
#pragma GCC unroll 8
  for (size_t k = 0; k < Count; ++k) visit(read[k]);
}

PatternBlock draw_pattern(const Network& network, const Projection& projection, Range local) {
  DilutedPairs pairs(network, projection, local, /*with_autapses=*/false);
  return {pairs.groups(), pairs.starts(), std::max<size_t>(local.size(), 1),
          [&](PetscInt* columns) { pairs.fill(columns); }};
}

/// The weight between any two neurons, before the gain.
double ideal_weight(const Network& network, const Projection& projection) {
  Vector source(network.dimensions());
  Vector target(source.size());
  Vector effect(source.size());
  network.populations[projection.source].kernel(0, source);
  network.populations[projection.target].kernel(0, target);
  add_product(effect, projection.coupling, source);
  return clip(dot(target, effect), projection.keep);
}

class PatternSynapses final : public Synapses {
 public:
  PatternSynapses(const Network& network, const Projection& projection, Neurons& target)
      : projection_(projection),
        local_(target.local()),
        first_slot_(target.slot_of(local_.first)),
        pattern_(draw_pattern(network, projection, local_)),
        ideal_weight_(ideal_weight(network, projection)),
        weight_(ideal_weight_ * projection.gain),
        ports_(ports_of(projection, target, /*needs_own=*/true)),
        failures_(network, projection),
        is_counted_(!projection.decay && !projection.rise && !projection.flaws.any() &&
                    target.start_counting(weight_)) {}

  void prefetch_rows(const SpikeList& spikes) override {
    prefetcher_.start(pattern_, spikes, projection_.source);
  }

  void deliver(const Spike& spike, uint64_t step) override {
    const RowEntries targets = pattern_.row(spike.neuron);
    const bool onto_itself =
        projection_.source == projection_.target && local_.contains(spike.neuron);
    const bool may_fail = projection_.flaws.failure > 0;
    if (may_fail) failures_.start_spike(step);
    for (const Port& port : ports_) {
      double* own = port.quantity->own.data() + first_slot_;
      const double weight = port.scale * weight_;
      if (onto_itself) __builtin_prefetch(own + (spike.neuron - local_.first), 1);
      if (is_counted_) {
        count(targets, port.quantity->counts.data() + first_slot_, own);
      } else if (may_fail) {
        for_each(targets, [&](ptrdiff_t i) {
          own[i] += weight * failures_.factor(spike.neuron, local_.first + i);
        });
      } else {
        for_each(targets, [=](ptrdiff_t i) { own[i] += weight; });
      }
      if (onto_itself) {
        const double factor = may_fail ? failures_.factor(spike.neuron, spike.neuron) : 1;
        own[spike.neuron - local_.first] += port.scale * (weight_onto_itself(spike) * factor);
      }
    }
  }

 private:
  template <class Visit>
  void for_each(RowEntries row, const Visit& visit) {
    if (row.offset == 0) return for_each(row.stored, visit);
    for_each(row.stored, [&](ptrdiff_t stored) { visit(stored - row.offset); });
  }

  template <class Visit>
  void for_each(Targets targets, const Visit& visit) {
    for (; targets.size() > kTargetsInLine; targets = targets.subspan(kTargetsInLine)) {
      prefetcher_.fetch_line();
      visit_together(targets.first<kTargetsInLine / 2>(), visit);
      visit_together(targets.subspan<kTargetsInLine / 2, kTargetsInLine / 2>(), visit);
    }
    prefetcher_.fetch_line();
    for (const PetscInt target : targets) visit(target);
  }

  // When a byte overflows, its 256 spikes are added to the voltage directly.
  void count(RowEntries targets, uint8_t* counts, double* own) {
    const double overflow = 256 * weight_;
    for_each(targets, [=](ptrdiff_t i) {
      if (++counts[i] == 0) [[unlikely]]
        own[i] += overflow;
    });
  }

  double weight_onto_itself(const Spike& spike) const {
    const double weight =
        ideal_weight_ + (projection_.autapse ? projection_.autapse(spike.neuron, spike.kernel) : 0);
    return projection_.has_resets() ? weight : weight * projection_.gain;
  }

  const Projection& projection_;
  Range local_;
  size_t first_slot_;
  PatternBlock pattern_;  // without the synapses of neurons onto themselves
  double ideal_weight_;
  double weight_;
  std::vector<Port> ports_;
  Failures failures_;
  bool is_counted_;  // see Quantity::counts
  RowPrefetcher prefetcher_;
};

}  // namespace

bool has_one_weight(const Network& network, const Projection& projection) {
  return projection.in_degree && projection.flaws.weight_noise == 0 &&
         network.populations[projection.source].equal_kernels &&
         network.populations[projection.target].equal_kernels;
}

std::unique_ptr<Synapses> pattern_synapses(const Network& network, const Projection& projection,
                                           Neurons& target) {
  return std::make_unique<PatternSynapses>(network, projection, target);
}

}  // namespace tightrope

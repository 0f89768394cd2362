// Gathers the candidates from all ranks, and switches between them and the full scan.
#include "engine/exact/candidate_search.hpp"

#include "synapses/synapses.hpp"

namespace tightrope {
namespace {

// Costs, in units of the work that a full scan spends on one neuron.
constexpr double kCollectiveCost = 2000;
constexpr double kGatherCost = 300;
constexpr double kCandidateCost = 20;

}  // namespace

size_t most_candidates(size_t neurons) {
  return std::min(neurons / 4 + 2 * kGroup, 250'000 + neurons / 32);
}

CandidateSearch::CandidateSearch(const Network& network, EulerUpdate& update, Exchange& exchange,
                                 bool may_rest)
    : update_(update),
      neurons_(update.neurons()),
      exchange_(exchange),
      most_(may_rest ? most_candidates(network.neurons()) : SIZE_MAX),
      scan_(update, exchange),
      sieve_(update, most_),
      lists_(update),
      kernel_(network.dimensions()) {
  for (const Projection& projection : network.projections) {
    if (projection.has_resets() && has_unfactored_self_weight(projection))
      resets_.push_back(&projection);
  }
  const auto ranks = static_cast<double>(exchange.ranks());
  if (may_rest)
    budget_.emplace(static_cast<double>(network.neurons()) / ranks +
                    (ranks > 1 ? kCollectiveCost : 0));
  lists_.forecast(1, 0, 1);
}

double CandidateSearch::cutoff(const Neurons& /*neurons*/, const Bounds& bounds) const {
  return rest_ > 0 ? -kInfinity : bounds.cutoff(lists_.window().region);
}

void CandidateSearch::screen(const Neurons& neurons, const UpdatedBlock& block) {
  if (rest_ > 0) return scan_.screen(neurons, block);
  sieve_.take(block, lists_.window());
}

std::optional<Spike> CandidateSearch::next(uint64_t step, double phase) {
  if (pool_ != Pool::gathered && rest_ == 0) gather(step, phase);
  if (pool_ == Pool::gathered) {
    if (const std::optional<MostUrgent> first = lists_.first(phase)) {
      ++answers_;
      if (first->urgency > -kInfinity) return spike_of(*first, phase);
      end_step();
      return std::nullopt;
    }
    if (lists_.has_expired()) reach_ *= 2;
  }
  return next_by_scan(step, phase);
}

// On overflow a rank sends one record with id −1, so that all ranks fall back together.
void CandidateSearch::gather(uint64_t step, double phase) {
  const double now = static_cast<double>(step) + phase;
  const bool again = std::exchange(pool_, Pool::stale) == Pool::stale;
  if (budget_) {
    const double work = kGatherCost + static_cast<double>(lists_.take_work());
    budget_->gain(static_cast<double>(std::exchange(answers_, 0)) - (again ? 2 : 0), work);
    if (budget_->has_run_out()) return start_rest(now);
  }
  if (again) {
    lists_.forecast(phase, phase, phase + reach_);
    sieve_.take_all(scan_.rise(), lists_.window());
  }

  const Candidates::Layout& layout = lists_.candidates().layout();
  const std::optional<VectorView> mine = sieve_.message(lists_.window());
  Vector overflow;
  if (!mine)
    layout.write(layout.extend(overflow, 1), {.label = -1}, [](size_t /*j*/) { return 0.0; });
  const VectorView all = exchange_.gather(mine.value_or(overflow));
  bool too_many = all.size() / layout.record_size() > most_;
  layout.for_each(all, [&](const Candidates::Header& header, VectorView /*kernel*/) {
    too_many |= header.label < 0;
  });
  if (too_many) return start_rest(now);

  lists_.start(all);
  sieve_.clear();
  pool_ = Pool::gathered;
  const Candidates& candidates = lists_.candidates();
  if (budget_) budget_->gain(0, kCandidateCost * static_cast<double>(candidates.size()));
  for (size_t i = 0; i < candidates.size(); ++i) neurons_.prefetch_voltage(candidates.label(i));
}

void CandidateSearch::start_rest(double now) {
  rest_ = budget_->rest();
  rest_start_ = now;
  sieve_.clear();
}

inline Spike CandidateSearch::spike_of(MostUrgent first, double phase) {
  const Candidates& candidates = lists_.candidates();
  for (size_t j = 0; j < kernel_.size(); ++j)
    kernel_[j] = candidates.at(Candidates::kKernel + j, first.slot);
  const Spike spike{0, candidates.label(first.slot), phase_of(first.urgency, phase), kernel_};
  // The synapses reset the neuron itself, but its copies in the lists must be reset here.
  for (const Projection* projection : resets_)
    lists_.add_to_first(unfactored_self_weight(*projection, spike));
  return spike;
}

// Gives the scan each neuron's rise. The rise cannot be recomputed for a neuron that was reset in
// this step, but every such neuron is a candidate, whose copy has kept the rise.
void CandidateSearch::prepare_scan(uint64_t step) {
  if (std::exchange(scan_is_ready_, true)) return;
  update_.screen_all_blocks(step, scan_);
  const Candidates& candidates = lists_.candidates();
  for (size_t i = 0; pool_ == Pool::gathered && i < candidates.size(); ++i) {
    if (neurons_.local().contains(candidates.label(i)))
      scan_.rise()[neurons_.slot_of(candidates.label(i))] = candidates.at(Candidates::kRise, i);
  }
}

std::optional<Spike> CandidateSearch::next_by_scan(uint64_t step, double phase) {
  prepare_scan(step);
  pool_ = Pool::stale;
  const std::optional<Spike> spike = scan_.next(step, phase);
  if (rest_ == FallbackBudget::kShortestRest) lists_.forget();
  if (rest_ > 0 && --rest_ == 0)
    reach_ = std::max(static_cast<double>(step) + phase - rest_start_, 1e-9);
  lists_.note(phase, spike ? std::optional(spike->phase) : std::nullopt);
  if (!spike) end_step();
  return spike;
}

void CandidateSearch::end_step() {
  scan_is_ready_ = rest_ > 0;
  pool_ = rest_ > 0 ? Pool::stale : Pool::screened;
  if (rest_ > 0) return;
  reach_ = std::min(2 * reach_, 1.0);
  lists_.forecast(1, 0, reach_);
}

}  // namespace tightrope

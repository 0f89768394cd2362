// The fast search for spikes under the rule exact, which looks only at the neurons that are close
// to threshold.
#pragma once

#include "engine/exact/fallback_budget.hpp"
#include "engine/exact/full_scan.hpp"
#include "engine/exact/shortlists.hpp"
#include "engine/exact/sieve.hpp"

namespace tightrope {

/// The limit on candidates in a network of this size, for a search that may fall back. Above the
/// limit the full scan is used, because every rank stores all candidates.
size_t most_candidates(size_t neurons);

/// Forecasts a region in which the shared part of the voltage will stay (see Quantity). A candidate
/// is a neuron that could reach threshold while the forecast holds. One collective gathers copies
/// of the candidates, and every rank then finds the same spikes among them without communicating.
/// If the forecast fails, the full scan finds the next spike, and the candidates are gathered
/// again.
class CandidateSearch final : public SpikeSearch {
 public:
  /// With `may_rest`, the search falls back to the full scan for a while (a "rest") whenever
  /// FallbackBudget finds the scan cheaper or there are too many candidates.
  CandidateSearch(const Network& network, EulerUpdate& update, Exchange& exchange, bool may_rest);

  double cutoff(const Neurons& neurons, const Bounds& bounds) const override;
  void screen(const Neurons& neurons, const UpdatedBlock& block) override;
  std::optional<Spike> next(uint64_t step, double phase) override;

 private:
  void gather(uint64_t step, double phase);
  void start_rest(double now);
  Spike spike_of(MostUrgent first, double phase);
  void prepare_scan(uint64_t step);
  std::optional<Spike> next_by_scan(uint64_t step, double phase);
  void end_step();

  EulerUpdate& update_;
  const Neurons& neurons_;
  Exchange& exchange_;
  /// The projections that change the own part of a neuron when it fires.
  std::vector<const Projection*> resets_;
  size_t most_;  // the limit on the number of candidates
  FullScan scan_;
  bool scan_is_ready_ = false;  // whether `scan_` knows each neuron's rise in this step

  /// Where the candidates are: `screened` into `sieve_` by the update, `gathered` from all ranks
  /// into `lists_`, or `stale` and to be selected again.
  enum class Pool { screened, gathered, stale } pool_ = Pool::screened;
  Sieve sieve_;
  Shortlists lists_;
  double reach_ = 1;  // the length of the next forecast, in steps
  Vector kernel_;

  std::optional<FallbackBudget> budget_;  // empty unless `may_rest`
  uint64_t answers_ = 0;   // the full scans that the candidates have saved since they were gathered
  uint64_t rest_ = 0;      // the calls of `next` that are still left to the full scan
  double rest_start_ = 0;  // the time at which the rest began, in steps
};

}  // namespace tightrope

#pragma once

#include "engine/exact/fallback_budget.hpp"
#include "engine/exact/full_scan.hpp"
#include "engine/exact/shortlists.hpp"
#include "engine/exact/sieve.hpp"

namespace tightrope {

/// With more the search rests, since every rank holds copies of them all.
size_t most_candidates(size_t neurons);

/// Only a neuron that could reach threshold from within a forecast region is a candidate. One
/// collective gathers those, and every rank plays out the step among them. If the shared part
/// leaves the region, the full scan finds that one spike, and the candidates are gathered again.
class CandidateSearch final : public SpikeSearch {
 public:
  /// With `may_rest` it gives way to the full scan while that is faster.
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
  std::vector<const Projection*> resets_;  // those that change a spiking neuron's own part
  size_t most_;                            // candidates
  FullScan scan_;
  bool scan_is_ready_ = false;  // it has the rise of this step

  enum class Pool { screened, gathered, stale } pool_ = Pool::screened;
  Sieve sieve_;
  Shortlists lists_;
  double reach_ = 1;  // the part of a step that a forecast covers
  Vector kernel_;

  std::optional<FallbackBudget> budget_;
  uint64_t answers_ = 0;  // that the candidates have given since they were gathered
  uint64_t rest_ = 0;     // the spikes that are still left to the scan
  double rest_start_ = 0;
};

}  // namespace tightrope

// The fast search for spikes under the rule exact.
//
// A voltage is Vᵢ = uᵢ + Γᵢᵀe (see Quantity). Neuron i is over threshold when the part of e along
// its kernel exceeds its DISTANCE (Tᵢ − uᵢ)/‖Γᵢ‖. The neurons are divided into cones by the
// direction and length of their kernels. The REACH of e into a cone is an upper bound on that part
// of e, for all the cone's neurons. For each cone, every rank holds copies of a few neurons, the
// candidates, and a LIMIT.
//
// The invariant: a neuron that is no candidate is at least as distant as its cone's limit, which
// runs in a straight line over the rest of the step. So each cone also knows a NEAREST distance
// that holds for all its neurons.
//
// Between two events e and every uᵢ move in straight lines. So only the two ends of that stretch
// need a test. A cone whose reach stays below its nearest distance holds no spike, and a tree over
// the cones rules out many at once. In any other cone only the candidates can fire, provided that
// the reach stays within the limit. A candidate's distance is a straight line too (see LineTable).
// Those whose lines are reached enter a Race, which every rank decides with the arithmetic of the
// full scan, and without communicating. Where a reach passes a limit, the cone is in DOUBT: the
// ranks send more of its neurons, with a farther limit, and all search again. If the cones are few,
// and the kernels of each share one direction, they are tested in turn, without the tree. Kernels
// of zeros have a cone of their own, and count as very short.
//
// A neuron that is over threshold already can be beaten only by one that is further over. That
// takes more reach, by at least its LEAD: its excess voltage divided by the length of the cone's
// longest kernel. So the search for rivals takes the lead off every reach.
//
// What adapts as the run goes affects the speed and never the spikes: the limits with which a step
// starts (Candidates), how far the shortlists look ahead (LineTable), and the pauses in which the
// full scan takes over (FallbackBudget).
#pragma once

#include "engine/exact/candidate_picker.hpp"
#include "engine/exact/candidates.hpp"
#include "engine/exact/fallback_budget.hpp"
#include "engine/exact/full_scan.hpp"

namespace tightrope {

/// The cap on the candidates of all cones together, given a rank's neurons and a step's spikes.
size_t most_candidates(size_t cones, double own_neurons, double spikes);

/// Estimates the bytes that the search takes on a rank with `own_neurons`, beside the full scan's,
/// if the neurons fire at `rate` Hz.
double cone_search_bytes(const Network& network, size_t own_neurons, double rate);

/// Finds the very spikes of FullScan. It pauses, and lets that scan find them, while it would need
/// too many candidates, as when neurons tie for lack of noise.
class ConeSearch final : public SpikeSearch {
 public:
  /// Collective. With `pauses_when_slow` it also pauses while it costs more than the scan would.
  ConeSearch(const Network& network, EulerUpdate& update, Exchange& exchange,
             bool pauses_when_slow);

  double cutoff(const Neurons& neurons, size_t block, const Bounds& bounds) const override;
  void screen(const Neurons& neurons, const UpdatedBlock& block) override;
  std::optional<Spike> next(uint64_t step, double phase, double until) override;
  double* own_copy_of(size_t neuron, uint64_t step) override;
  void end_step() override;

 private:
  /// A cone whose candidates entered the race, and the stretch for which they did.
  struct Visit {
    size_t cone;
    Stretch stretch;
  };

  // Finding the first spike among the candidates. `size` is J, as `unrolled` gives it.
  bool find_winner(uint64_t step, double phase, double until);
  bool has_few_directions() const { return tree_.sole_directions().rows() > 0; }
  void search_cones(double phase, double until);
  void search_each_cone(double phase, double until, auto size);
  void search_tree(double phase, double until, auto size);
  void keep_doubts();
  double rounding(auto size) const;
  void aim(Probe& probe, double phase, auto size) const;
  Stretch stretch_in(size_t cone, double phase, auto size) const;
  double likely_end(double phase, auto size) const;

  // Getting candidates from the ranks. All three are collective, and add to the store.
  void gather_picked(uint64_t step);
  void gather_more(uint64_t step, double phase);
  size_t find_or_gather(size_t neuron, uint64_t step);

  // Delivery changes the own part of a candidate in the store, and the next search takes note.
  double* lend(size_t record);
  void follow_change();

  void add_to_cones(size_t first_record);
  size_t most_candidates() const;
  void find_all_rises(uint64_t step);
  void pause(uint64_t step);
  void start_afresh();

  EulerUpdate& update_;
  const Neurons& neurons_;
  Exchange& exchange_;
  double share_;      // the mean number of neurons on a rank
  double test_work_;  // to test a candidate, or a node of the tree
  FullScan scan_;
  ConeTree tree_;
  CandidatePicker picker_;
  CandidateStore store_;
  std::vector<Candidates> cones_;
  bool pauses_when_slow_;
  FallbackBudget budget_;

  /// `picking` during the update, when the neurons within `limits_` are collected. `searching` once
  /// the candidates are in place. `paused` while the full scan does the work.
  enum class State { picking, searching, paused } state_ = State::paused;
  size_t scans_left_ = 0;           // until the pause ends
  Vector limits_;                   // of each cone, for the whole step
  bool knows_all_rises_ = true;     // whether `scan_` has the rise of every neuron in this step
  size_t steps_without_doubt_ = 0;  // since a cone last needed more candidates
  LargeVector<double> block_rise_;
  size_t candidates_ = 0;      // in all cones
  bool is_cluttered_ = false;  // whether the store holds too many records that were replaced
  size_t searches_ = 0;        // in this step so far, which is about its spikes
  size_t last_searches_ = 0;   // in the step before

  // The record whose own part was lent to delivery since the last search, and its value before.
  static constexpr size_t kNone = SIZE_MAX;
  size_t lent_ = kNone;
  double own_when_lent_ = 0;

  // The state of one search.
  Race race_;
  Probe present_;  // e at the present phase
  Probe ahead_;    // e at `ahead_phase_`, which is pulled back to the winner's crossing
  double ahead_phase_ = 0;
  double last_radius_ = 0;           // ‖e‖ at the last crossing
  std::vector<Visit> visits_;        // after a search, only those that left a doubt
  std::vector<uint8_t> visited_in_;  // by cone, the last round that tested it, or 0
  size_t repeats_ = 0;               // how often this search has asked for more
};

}  // namespace tightrope

// Finds the next neuron to fire among the gathered candidates of the rule exact.
#pragma once

#include "engine/exact/candidates.hpp"
#include "engine/exact/forecast.hpp"
#include "neurons/euler_update.hpp"

namespace tightrope {

/// Nested lists of candidates. Level 0 holds all candidates. Each deeper level holds the neurons of
/// the level above that could fire within a shorter Forecast of the shared part. Only the deepest
/// valid list is searched, so the work for a spike, which every rank repeats, grows only with the
/// logarithm of the number of candidates. No call communicates.
class Shortlists {
 public:
  explicit Shortlists(const EulerUpdate& update);

  /// Renews the forecast of level 0 for the phases `from` to `until`, and drops the deeper levels.
  /// `now` is the current phase, or 1 between steps. The candidates that are then passed to `start`
  /// must include every neuron that could fire within `window()`.
  void forecast(double now, double from, double until);
  const SearchWindow& window() const { return levels_[0].forecast.window(); }
  /// Discards what the forecasts of all levels have learnt.
  void forget();

  /// Replaces the candidates with the neurons in a message that was gathered from all ranks.
  void start(VectorView message);
  const Candidates& candidates() const { return levels_[0].neurons; }

  /// Finds the next candidate to fire after `phase`, with a slot in `candidates()`. The urgency is
  /// −∞ if none fires in this step. Returns nothing if the forecast of level 0 fails before then.
  std::optional<MostUrgent> first(double phase);

  /// Whether the last `first` failed by passing the end of the forecast's time, as opposed to only
  /// leaving its region.
  bool has_expired() const { return end_phase_ > window().until; }

  /// Adds a reset weight to the own part of every copy of the neuron that `first` found last.
  void add_to_first(double weight) {
    for (size_t depth = 0; depth <= depth_; ++depth)
      levels_[depth].neurons.at(Candidates::kOwn, levels_[depth].first) += weight;
  }

  /// Records the path of the shared part from `phase` to a spike that the full scan found, or to
  /// the end of the step if `spike_phase` is empty.
  void note(double phase, std::optional<double> spike_phase);

  /// Returns the work done since the last call, in units of one tested neuron.
  size_t take_work() { return std::exchange(work_, 0); }

 private:
  struct Level {
    Candidates neurons;  // labelled by id at level 0, and otherwise by slot in the level above
    Forecast forecast;
    size_t first = 0;  // the slot of the neuron that was found last
  };

  std::optional<MostUrgent> first(double phase, auto dimensions);
  /// Writes the shared part at `phase` to `point`.
  void locate(double phase, std::span<double> point) const;
  void extend_path(VectorView from, VectorView to, std::optional<double> interval);
  /// Passes `path_` to the forecasts, and starts a new path at `phase`.
  void share_path(double phase);
  bool wants_shorter_list() const;
  /// Builds the next deeper list.
  void draw_up(double phase);

  const Neurons& neurons_;
  VectorView shared_rise_;  // the update's own vector, so it follows the steps
  std::vector<Level> levels_;
  size_t depth_ = 0;     // the deepest level that is valid
  size_t deepest_ = 0;   // the deepest level that has ever been used
  double interval_ = 0;  // the running mean of the time between spikes, in steps
  Vector from_;          // the shared part at the current phase
  Vector to_;            // the shared part at the next spike
  double end_phase_ = 0;
  Region path_;  // where the shared part has been since the last `share_path`
  size_t path_spikes_ = 0;
  size_t work_ = 0;
  std::vector<size_t> found_;
};

}  // namespace tightrope

#pragma once

#include "engine/exact/candidates.hpp"
#include "engine/exact/forecast.hpp"
#include "neurons/euler_update.hpp"

namespace tightrope {

/// Finds the first of many candidates to fire. Those that could fire soon make a shortlist, those
/// of them that could fire sooner a shorter one, and so on. So the work for a spike, which every
/// rank repeats, grows only with the logarithm of the candidates.
class Shortlists {
 public:
  explicit Shortlists(const EulerUpdate& update);

  /// Guesses where the shared part goes between two phases, from where it is at `now`. The
  /// candidates must be all neurons that could fire from there.
  void forecast(double now, double from, double until);
  const SearchWindow& window() const { return levels_[0].forecast.window(); }
  void forget();

  /// Takes new candidates.
  void start(VectorView message);
  const Candidates& candidates() const { return levels_[0].neurons; }

  /// The slot is that among the candidates. Nothing if the forecast fails on the way to it.
  std::optional<MostUrgent> first(double phase);

  /// Whether it failed because it had run out, and not because the shared part left its region.
  bool has_expired() const { return end_phase_ > window().until; }

  /// Resets every copy of the neuron that was found last.
  void add_to_first(double weight) {
    for (size_t depth = 0; depth <= depth_; ++depth)
      levels_[depth].neurons.at(Candidates::kOwn, levels_[depth].first) += weight;
  }

  /// Learns from the way to a spike that was found otherwise, or without one to the step's end.
  void note(double phase, std::optional<double> spike_phase);

  /// The copies that it has looked at since the last call.
  size_t take_work() { return std::exchange(work_, 0); }

 private:
  struct Level {
    Candidates neurons;  // labelled by their slot in the level above
    Forecast forecast;
    size_t first = 0;
  };

  std::optional<MostUrgent> first(double phase, auto dimensions);
  void locate(double phase, std::span<double> point) const;
  void extend_path(VectorView from, VectorView to, std::optional<double> interval);
  void share_path(double phase);
  bool wants_shorter_list() const;
  void draw_up(double phase);

  const Neurons& neurons_;
  VectorView shared_rise_;  // the update's own vector, so it follows the steps
  std::vector<Level> levels_;
  size_t depth_ = 0;     // of the shortest list that holds
  size_t deepest_ = 0;   // so far
  double interval_ = 0;  // between spikes, in steps: a running mean
  Vector from_;          // the shared part now
  Vector to_;            // and at the next spike
  double end_phase_ = 0;
  Region path_;  // what the forecasts have yet to learn
  size_t path_spikes_ = 0;
  size_t work_ = 0;
  std::vector<size_t> found_;
};

}  // namespace tightrope

// The part of ConeSearch that finds the next spike among the candidates.
#include "engine/exact/cone_search.hpp"

#include <algorithm>
#include <utility>

namespace tightrope {
namespace {

double row_work(size_t dimensions) { return 0.1 * static_cast<double>(3 + dimensions); }

}  // namespace

// More dimensions need more cones of the same angle. The powers come from benchmarks.
size_t cones_for(const Network& network) {
  const auto neurons = static_cast<double>(network.neurons());
  const auto dimensions = static_cast<double>(network.dimensions());
  const double cones = 3 * std::pow(neurons, (dimensions - 1) / (dimensions + 1));
  return static_cast<size_t>(std::clamp(std::min(cones, neurons / 64), 4.0, 65'536.0));
}

size_t most_candidates(size_t cones, double own_neurons, double spikes) {
  return 4096 + 32 * cones + static_cast<size_t>(own_neurons / 32 + 16 * spikes);
}

// The candidates come close to their cap in the first steps, when the voltages are still alike.
// A candidate is held in the messages sent and received, in the store beside as many records that
// were replaced, and in the tables, whose outgrown rows stay until the store is cleared. Together
// those take about as much as five records. With the frontrunners of one dimension, measured
// peaks come to about six.
double cone_search_bytes(const Network& network, size_t own_neurons, double rate) {
  const double spikes = rate * network.timing.dt * static_cast<double>(network.neurons());
  const auto candidates = static_cast<double>(
      most_candidates(cones_for(network), static_cast<double>(own_neurons), spikes));
  const size_t candidate_bytes =
      CandidateLayout(network.dimensions()).record_size() * sizeof(double);
  return static_cast<double>(own_neurons *
                             CandidatePicker::bytes_per_neuron(network.dimensions())) +
         (network.dimensions() == 1 ? 6 : 5) * candidates * static_cast<double>(candidate_bytes);
}

ConeSearch::ConeSearch(const Network& network, EulerUpdate& update, Exchange& exchange,
                       bool pauses_when_slow)
    : update_(update),
      neurons_(update.neurons()),
      exchange_(exchange),
      share_(static_cast<double>(network.neurons()) / static_cast<double>(exchange.ranks())),
      test_work_(3 * static_cast<double>(2 + network.dimensions())),
      scan_(update, exchange),
      tree_(neurons_.description(), network.dimensions(), cones_for(network)),
      picker_(neurons_, tree_),
      store_(network.dimensions()),
      cones_(tree_.cones(), Candidates(store_)),
      frontrunners_(neurons_, store_),
      pauses_when_slow_(pauses_when_slow),
      budget_(kConeWork + share_ * row_work(network.dimensions()) +
                  (exchange.ranks() > 1 ? kCollectiveWork : 0),
              20'000 + 12 * kMemberWork * share_ +
                  2 * kCollectiveWork * static_cast<double>(tree_.cones())),
      limits_(tree_.cones()),
      block_rise_(kBlock),
      present_{Vector(network.dimensions())},
      ahead_(present_),
      visited_in_(tree_.cones()) {
  tree_.close(exchange.communicator());
}

// In one dimension the neurons of a block mostly share a cone, and its limit gives them a cutoff.
// In more dimensions a block holds neurons of every cone, so each is tested.
double ConeSearch::cutoff(const Neurons& /*neurons*/, const Bounds& bounds) const {
  if (knows_all_rises_ || neurons_.dimensions() > 1) return -kInfinity;
  return std::min(bounds.cutoff({&lowest_limit_, 1}), bounds.cutoff({&highest_limit_, 1}));
}

void ConeSearch::screen(const Neurons& neurons, const UpdatedBlock& block) {
  VectorView rise = block_rise_;
  if (knows_all_rises_) {
    scan_.screen(neurons, block);
    rise = scan_.rise().subspan(block.slots.first);
  } else {
    update_.find_rise(block, block_rise_.data());
  }
  if (state_ == State::picking &&
      picker_.message().size() <= most_candidates() * picker_.layout().record_size())
    picker_.pick_near(block, rise);
}

inline double* ConeSearch::lend(size_t record) {
  lent_ = record;
  own_when_lent_ = store_.own(record);
  return &store_.own(record);
}

inline void ConeSearch::follow_change() {
  const size_t record = std::exchange(lent_, kNone);
  const size_t cone = store_[record].cone;
  frontrunners_.follow(record, own_when_lent_);
  if (cones_[cone].follow(record, own_when_lent_)) tree_.set_nearest(cone, cones_[cone].nearest());
}

// The short way through `find_winner` in one dimension. Returns false if that is needed after all.
inline bool ConeSearch::ask_frontrunners(double phase, double until) {
  if (!frontrunners_.is_filled()) return false;
  winner_ = frontrunners_.find({neurons_.shared()[0], update_.shared_rise()[0]}, phase, until);
  if (!within_limits_.contains(frontrunners_.swept())) return false;
  ++short_searches_;
  return true;
}

std::optional<Spike> ConeSearch::next(uint64_t step, double phase, double until) {
  if (lent_ != kNone) follow_change();
  ++searches_;
  if (!ask_frontrunners(phase, until) && !find_winner(step, phase, until)) {
    --scans_left_;
    return scan_.next(step, phase, until);
  }
  if (winner_.urgency == -kInfinity) return std::nullopt;
  return Spike{0, store_[winner_.record].neuron, phase_of(winner_.urgency, phase),
               store_.kernel(winner_.record), lend(winner_.record)};
}

double* ConeSearch::own_copy_of(size_t neuron, uint64_t step) {
  return state_ == State::searching ? lend(find_or_gather(neuron, step)) : nullptr;
}

// Searches the cones until none is in doubt. Returns false if the search has paused instead.
bool ConeSearch::find_winner(uint64_t step, double phase, double until) {
  if (state_ == State::picking) gather_picked(step);
  if (state_ == State::paused ? scans_left_ == 0 : is_cluttered_) start_afresh();
  budget_.spend(kConeWork * static_cast<double>(short_searches_) +
                kRowWork * static_cast<double>(frontrunners_.take_tested()));
  budget_.save_scans(std::exchange(short_searches_, 0));
  for (const auto& [cone, stretch] : visits_) cones_[cone].renew_shortlists(stretch);
  for (repeats_ = 0; state_ == State::searching;) {
    if (pauses_when_slow_ && budget_.has_run_out()) {
      pause(step);
      break;
    }
    winner_.urgency = -kInfinity;
    visits_.clear();
    if (neurons_.dimensions() == 1) {
      search_line(phase, until);
    } else {
      unrolled_to_four(neurons_.dimensions(), [&](auto size) { search_tree(phase, until, size); });
    }
    const auto is_sure = [&](const Visit& visit) {
      return cones_[visit.cone].is_sure_of(visit.stretch);
    };
    if (std::ranges::all_of(visits_, is_sure)) {
      budget_.save_scans(1);
      return true;
    }
    settle_doubts(step, phase);
  }
  return false;
}

// A longer list may hold an earlier spike, which could settle the other doubts for free. So the
// ranks are asked only if no list has grown.
void ConeSearch::settle_doubts(uint64_t step, double phase) {
  bool has_grown = false;
  doubted_.clear();
  for (const auto& [cone, stretch] : visits_) {
    const Candidates::Doubt doubt = cones_[cone].review(stretch);
    if (doubt == Candidates::Doubt::other_neurons) doubted_.push_back(cone);
    if (doubt == Candidates::Doubt::other_rows) has_grown = true;
  }
  if (!has_grown) gather_more(step, phase);
}

// Returns values of e whose reach into each cone is at most `bound(cone)`, in one dimension. A
// reach is convex in e, so it is enough to test the two ends.
Interval ConeSearch::reaching_at_most(const auto& bound) const {
  Interval within;
  for (size_t cone = 0; cone < cones_.size(); ++cone) {
    const double most = bound(cones_[cone]);
    if (tree_.reach_along_line(cone, +1) > 0) within.highest = std::min(within.highest, most);
    if (tree_.reach_along_line(cone, -1) > 0) within.lowest = std::max(within.lowest, -most);
  }
  for (size_t cone = 0; cone < cones_.size(); ++cone) {
    for (const double e : {within.lowest, within.highest}) {
      if (!(tree_.reach_along_line(cone, e) <= bound(cones_[cone]))) return Interval::none();
    }
  }
  return within;
}

// Returns whether the cone holds a new winner.
inline bool ConeSearch::test_cone(size_t index, const Stretch& stretch) {
  Candidates& cone = cones_[index];
  const FirstCandidate first =
      cone.first({neurons_.shared(), update_.shared_rise(), 1 - stretch.from}, stretch);
  budget_.spend(kConeWork + kLineWork * static_cast<uint32_t>(cone.searched_rows()) +
                test_work_ * first.tested);
  if (first.urgency == -kInfinity || first.urgency < winner_.urgency) return false;
  const size_t neuron = store_[first.record].neuron;
  if (first.urgency == winner_.urgency && neuron > store_[winner_.record].neuron) return false;
  winner_ = first;
  neurons_.prefetch_voltage(neuron);
  return true;
}

inline double ConeSearch::winners_lead() const {
  return winner_.urgency > 0 ? (1 - kRounding) * winner_.urgency / tree_.longest_kernel() : 0;
}

// In a small network most steps have no spike, and need no frontrunners.
inline void ConeSearch::search_line(double phase, double until) {
  const Path e{neurons_.shared()[0], update_.shared_rise()[0]};
  double offset = e.rounding();
  const auto stretch_in = [&](size_t cone) {
    return Stretch{phase, until, tree_.reach_along_line(cone, e.at(phase)) + offset,
                   tree_.reach_along_line(cone, e.at(until)) + offset};
  };
  if (!frontrunners_.is_filled()) {
    bool may_fire = false;
    for (size_t cone = 0; cone < cones_.size(); ++cone)
      may_fire = may_fire || !(stretch_in(cone).reach() < cones_[cone].nearest());
    if (!may_fire) return;
    frontrunners_.fill(cones_, tree_.longest_kernel(),
                       reaching_at_most([](const Candidates& cone) { return cone.nearest(); }));
    within_limits_ =
        reaching_at_most([&](const Candidates& cone) { return cone.least_limit(phase); });
  }
  winner_ = frontrunners_.find(e, phase, until);
  budget_.spend(kConeWork);
  until = std::min(until, phase_of(winner_.urgency, phase));
  offset -= winners_lead();
  for (size_t cone = 0; cone < cones_.size(); ++cone) visits_.push_back({cone, stretch_in(cone)});
}

// A neuron fires before some phase only if it is over threshold now, or at that phase. So the tree
// is searched at those two, and each candidate that would fire earlier pulls the second one back.
void ConeSearch::search_tree(double phase, double until, auto size) {
  rounding_ = 0;
  for (size_t j = 0; j < size; ++j)
    rounding_ += kRounding * (std::abs(neurons_.shared()[j]) + std::abs(update_.shared_rise()[j]));
  aim(present_, phase, size);
  aim(ahead_, ahead_phase_ = std::min(until, likely_end(phase, size)), size);

  uint8_t round = 1;  // a cone is tested again if the stretch has grown
  const auto visit = [&](size_t cone) {
    if (visited_in_[cone] == round) return false;
    if (std::exchange(visited_in_[cone], round) == 0) visits_.emplace_back().cone = cone;
    if (!test_cone(cone, stretch_in(cone, phase, size))) return false;
    until = std::min(until, phase_of(winner_.urgency, phase));
    if (until < ahead_phase_) aim(ahead_, ahead_phase_ = until, size);
    present_.offset = ahead_.offset = rounding_ - winners_lead();
    return true;
  };

  size_t nodes = tree_.search(present_, visit);
  if (winner_.urgency <= 0) {
    nodes += tree_.search(ahead_, visit);
    if (ahead_phase_ < until) {
      aim(ahead_, ahead_phase_ = until, size);
      ++round;
      nodes += tree_.search(ahead_, visit);
    }
    if (ahead_phase_ < 1) last_radius_ = ahead_.length;
  }
  budget_.spend(static_cast<double>(nodes) * test_work_);
  for (auto& [cone, stretch] : visits_) {
    visited_in_[cone] = 0;
    stretch = stretch_in(cone, phase, size);
  }
}

inline Stretch ConeSearch::stretch_in(size_t cone, double phase, auto size) const {
  return {phase, ahead_phase_, tree_.reach(cone, present_, size), tree_.reach(cone, ahead_, size)};
}

inline void ConeSearch::aim(Probe& probe, double phase, auto size) const {
  const std::span e(probe.direction.data(), size);
  for (size_t j = 0; j < size; ++j)
    e[j] = neurons_.shared()[j] + (phase - 1) * update_.shared_rise()[j];
  probe.offset = rounding_;
  probe.length = std::sqrt(squared_norm(e));
  if (probe.length > 0) scale(e, 1 / probe.length);
}

// The phase at which e leaves a ball a little larger than at the last spike. A search from there
// starts in the right direction, where one from the end of the step would have to find it.
inline double ConeSearch::likely_end(double phase, auto size) const {
  const double room = std::pow(1.05 * last_radius_, 2) - present_.length * present_.length;
  if (!(room > 0)) return 1;
  const VectorView velocity = update_.shared_rise().first(size);
  const double outward = present_.length * dot(present_.direction, velocity);
  const double square = squared_norm(velocity);
  return square > 0 ? phase + (std::sqrt(outward * outward + square * room) - outward) / square : 1;
}

void ConeSearch::end_step() {
  last_searches_ = std::exchange(searches_, 0);
  visits_.clear();
  frontrunners_.clear();
  lent_ = kNone;
  // Storing every rise in the update costs less than drawing the noise again, if they are needed.
  ++steps_without_doubt_;
  knows_all_rises_ =
      state_ == State::paused || (neurons_.dimensions() > 1 && steps_without_doubt_ <= 2);
  if (state_ == State::paused) return;
  state_ = State::picking;
  for (size_t cone = 0; cone < cones_.size(); ++cone)
    limits_[cone] = cones_[cone].next_limit(tree_.members(cone));
  store_.give_back(picker_.message());
  picker_.start_step(limits_);
  if (neurons_.dimensions() > 1) return budget_.spend(0.5 * share_);  // to test each neuron

  lowest_limit_ = kFar;
  highest_limit_ = -kFar;
  for (size_t cone = 0; cone < cones_.size(); ++cone) {
    const double limit = std::clamp(limits_[cone], -kFar, kFar);
    if (tree_.reach_along_line(cone, +1) > 0) highest_limit_ = std::max(highest_limit_, limit);
    if (tree_.reach_along_line(cone, -1) > 0) lowest_limit_ = std::min(lowest_limit_, -limit);
  }
  if (lowest_limit_ == kFar) lowest_limit_ = highest_limit_;
  if (highest_limit_ == -kFar) highest_limit_ = lowest_limit_;
  budget_.save(0.2 * share_);  // the full scan would have had to find the rise of each neuron
}

}  // namespace tightrope

// The part of ConeSearch that finds the next spike among the candidates.
#include "engine/exact/cone_search.hpp"

#include <algorithm>
#include <utility>

namespace tightrope {
namespace {

double row_work(size_t dimensions) { return 0.1 * static_cast<double>(3 + dimensions); }

}  // namespace

size_t most_candidates(size_t cones, double own_neurons, double spikes) {
  return 4096 + 32 * cones + static_cast<size_t>(own_neurons / 32 + 16 * spikes);
}

// The candidates come close to their cap in the first steps, when the voltages are still alike.
// A candidate is held in the messages sent and received, in the store beside as many records that
// were replaced, and in the tables, whose outgrown rows stay until the store is cleared. Together
// those take about as much as five records.
double cone_search_bytes(const Network& network, size_t own_neurons, double rate) {
  const double spikes = rate * network.timing.dt * static_cast<double>(network.neurons());
  const auto candidates = static_cast<double>(
      most_candidates(cones_for(network), static_cast<double>(own_neurons), spikes));
  const size_t candidate_bytes =
      CandidateLayout(network.dimensions()).record_size() * sizeof(double);
  return static_cast<double>(own_neurons * CandidatePicker::bytes_per_neuron(network)) +
         5 * candidates * static_cast<double>(candidate_bytes);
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
      pauses_when_slow_(pauses_when_slow),
      budget_(kConeWork + share_ * row_work(network.dimensions()) +
                  (exchange.ranks() > 1 ? kCollectiveWork : 0),
              20'000 + 12 * kMemberWork * share_ +
                  2 * kCollectiveWork * static_cast<double>(tree_.cones())),
      limits_(tree_.cones()),
      block_rise_(kBlock),
      race_(store_, neurons_, update.shared_rise()),
      present_{Vector(network.dimensions())},
      ahead_(present_),
      visited_in_(tree_.cones()) {
  tree_.close(exchange.communicator());
}

inline double* ConeSearch::lend(size_t record) {
  lent_ = record;
  own_when_lent_ = store_.own(record);
  return &store_.own(record);
}

inline void ConeSearch::follow_change() {
  const size_t record = std::exchange(lent_, kNone);
  const size_t cone = store_[record].cone;
  if (cones_[cone].follow(record, own_when_lent_)) tree_.set_nearest(cone, cones_[cone].nearest());
}

double* ConeSearch::own_copy_of(size_t neuron, uint64_t step) {
  return state_ == State::searching ? lend(find_or_gather(neuron, step)) : nullptr;
}

// A margin for the rounding errors in a reach.
inline double ConeSearch::rounding(auto size) const {
  double sum = 0;
  for (size_t j = 0; j < size; ++j)
    sum += std::abs(neurons_.shared()[j]) + std::abs(update_.shared_rise()[j]);
  return kRounding * sum;
}

// The reach into a cone of one direction is the part of e along it, which is a straight line
// through the whole step. A few such cones need no tree.
[[gnu::always_inline]] inline void ConeSearch::search_each_cone(double phase, double until,
                                                                auto size) {
  const double margin = rounding(size);
  const double* direction = tree_.sole_directions().values().data();
  double excess = 0;
  for (size_t index = 0; index < tree_.sole_directions().rows(); ++index, direction += size) {
    Candidates& cone = cones_[index];
    const double lead = tree_.lead(index);
    const double rise = dot({direction, size}, update_.shared_rise());
    const double end = dot({direction, size}, neurons_.shared()) + margin - lead * excess;
    Stretch stretch{phase, until, end + (phase - 1) * rise, end + (until - 1) * rise, lead, excess};
    if (stretch.reach() < cone.nearest()) continue;
    cone.enter(race_, stretch);
    if (stretch.reach() > cone.least_limit()) visits_.push_back({index, stretch});
    until = stretch.until;
    excess = stretch.excess;
  }
}

// A neuron fires before some phase only if it is over threshold now, or at that phase. So the tree
// is searched at those two, and each candidate that would fire earlier pulls the second one back.
void ConeSearch::search_tree(double phase, double until, auto size) {
  present_.rounding = ahead_.rounding = rounding(size);
  present_.excess = ahead_.excess = 0;
  aim(present_, phase, size);
  aim(ahead_, ahead_phase_ = std::min(until, likely_end(phase, size)), size);

  uint8_t round = 1;  // a cone is tested again if the stretch has grown
  const auto visit = [&](size_t cone) {
    if (visited_in_[cone] == round) return false;
    if (std::exchange(visited_in_[cone], round) == 0) visits_.emplace_back().cone = cone;
    const double urgency = race_.urgency;
    Stretch stretch = stretch_in(cone, phase, size);
    stretch.cut_to(urgency);
    cones_[cone].enter(race_, stretch);
    if (race_.urgency == urgency) return false;
    until = std::min(until, phase_of(race_.urgency, phase));
    if (until < ahead_phase_) aim(ahead_, ahead_phase_ = until, size);
    present_.excess = ahead_.excess = std::max(race_.urgency, 0.0);
    return true;
  };

  size_t nodes = tree_.search(present_, visit);
  if (race_.urgency <= 0) {
    nodes += tree_.search(ahead_, visit);
    if (ahead_phase_ < until) {
      aim(ahead_, ahead_phase_ = until, size);
      ++round;
      nodes += tree_.search(ahead_, visit);
    }
    if (ahead_phase_ < 1) last_radius_ = ahead_.length;
  }
  budget_.spend(static_cast<double>(nodes) * test_work_ +
                static_cast<double>(visits_.size()) * kConeWork);
  for (auto& [cone, stretch] : visits_) {
    visited_in_[cone] = 0;
    stretch = stretch_in(cone, phase, size);
  }
}

inline Stretch ConeSearch::stretch_in(size_t cone, double phase, auto size) const {
  return {phase, ahead_phase_, tree_.reach(cone, present_, size), tree_.reach(cone, ahead_, size),
          tree_.lead(cone)};
}

inline void ConeSearch::aim(Probe& probe, double phase, auto size) const {
  const std::span e(probe.direction.data(), size);
  for (size_t j = 0; j < size; ++j)
    e[j] = neurons_.shared()[j] + (phase - 1) * update_.shared_rise()[j];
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

void ConeSearch::search_cones(double phase, double until) {
  unrolled_to_four(neurons_.dimensions(), [&](auto size) {
    if (has_few_directions()) return search_each_cone(phase, until, size);
    search_tree(phase, until, size);
  });
}

// Keeps the visits in which a neuron that is no candidate could have beaten the winner.
void ConeSearch::keep_doubts() {
  for (Visit& visit : visits_) visit.stretch.cut_to(race_.urgency);
  std::erase_if(visits_,
                [&](const Visit& visit) { return !cones_[visit.cone].is_in_doubt(visit.stretch); });
}

// Searches the cones until none is in doubt. Returns false if the search has paused instead.
[[gnu::always_inline]] inline bool ConeSearch::find_winner(uint64_t step, double phase,
                                                           double until) {
  if (state_ == State::picking) gather_picked(step);
  if (state_ == State::paused ? scans_left_ == 0 : is_cluttered_) start_afresh();
  for (repeats_ = 0; state_ == State::searching; gather_more(step, phase)) {
    if (pauses_when_slow_ && budget_.has_run_out()) {
      pause(step);
      break;
    }
    race_.start();
    visits_.clear();
    // In the commonest case, one more call would add a twentieth to the cost of a spike.
    if (has_few_directions() && neurons_.dimensions() == 1) {
      search_each_cone(phase, until, std::integral_constant<size_t, 1>());
    } else {
      search_cones(phase, until);
    }
    budget_.spend(kConeWork + kLineWork * race_.lines_read + test_work_ * race_.tested);
    if (!visits_.empty()) keep_doubts();
    if (visits_.empty()) {
      budget_.save_scans(1);
      return true;
    }
  }
  return false;
}

std::optional<Spike> ConeSearch::next(uint64_t step, double phase, double until) {
  if (lent_ != kNone) follow_change();
  ++searches_;
  if (!find_winner(step, phase, until)) {
    --scans_left_;
    return scan_.next(step, phase, until);
  }
  if (race_.urgency == -kInfinity) return std::nullopt;
  return Spike{0, store_[race_.winner].neuron, phase_of(race_.urgency, phase),
               store_.kernel(race_.winner), lend(race_.winner)};
}

}  // namespace tightrope

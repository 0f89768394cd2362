// The part of ConeSearch that finds the next spike among the candidates.
#include "engine/exact/cone_search.hpp"

#include <utility>

namespace tightrope {
namespace {

double row_work(size_t dimensions) { return 0.1 * static_cast<double>(3 + dimensions); }
double node_work(size_t dimensions) { return static_cast<double>(2 + dimensions); }

/// More dimensions need more cones of the same angle. The powers come from benchmarks.
size_t cones_for(const Network& network) {
  const auto neurons = static_cast<double>(network.neurons());
  const auto dimensions = static_cast<double>(network.dimensions());
  const double cones = 1.5 * std::pow(neurons, (dimensions - 1) / (dimensions + 1));
  return static_cast<size_t>(std::clamp(std::min(cones, neurons / 64), 4.0, 65'536.0));
}

}  // namespace

size_t most_candidates(size_t cones, double own_neurons, double spikes) {
  return 4096 + 32 * cones + static_cast<size_t>(own_neurons / 32 + 16 * spikes);
}

// The candidates come close to their cap in the first steps, when the voltages are still alike.
// A candidate is held in a table that is up to half empty, and in the messages sent and received.
double cone_search_bytes(const Network& network, size_t own_neurons, double rate) {
  const double spikes = rate * network.timing.dt * static_cast<double>(network.neurons());
  const auto candidates = static_cast<double>(
      most_candidates(cones_for(network), static_cast<double>(own_neurons), spikes));
  const size_t candidate_bytes =
      CandidateLayout(network.dimensions()).record_size() * sizeof(double);
  return static_cast<double>(own_neurons *
                             CandidatePicker::bytes_per_neuron(network.dimensions())) +
         4 * candidates * static_cast<double>(candidate_bytes);
}

ConeSearch::ConeSearch(const Network& network, EulerUpdate& update, Exchange& exchange,
                       bool pauses_when_slow)
    : update_(update),
      neurons_(update.neurons()),
      exchange_(exchange),
      share_(static_cast<double>(network.neurons()) / static_cast<double>(exchange.ranks())),
      scan_(update, exchange),
      tree_(neurons_.description(), network.dimensions(), cones_for(network)),
      picker_(neurons_, tree_),
      pauses_when_slow_(pauses_when_slow),
      budget_(kConeWork + share_ * row_work(network.dimensions()) +
                  (exchange.ranks() > 1 ? kCollectiveWork : 0),
              20'000 + 12 * kMemberWork * share_ +
                  2 * kCollectiveWork * static_cast<double>(tree_.cones())),
      limits_(tree_.cones()),
      block_rise_(kBlock),
      present_{Vector(network.dimensions())},
      ahead_(present_),
      is_visited_(tree_.cones()),
      kernel_(network.dimensions()) {
  tree_.close(exchange.communicator());
  for (size_t cone = 0; cone < tree_.cones(); ++cone) cones_.emplace_back(network.dimensions());
}

// In one dimension the neurons of a block mostly share a cone, and its limit gives them a cutoff.
// In more dimensions a block holds neurons of every cone, so each is tested.
double ConeSearch::cutoff(const Neurons& /*neurons*/, const Bounds& bounds) const {
  if (knows_all_rises_ || kernel_.size() > 1) return -kInfinity;
  return std::min(bounds.cutoff({&lowest_, 1}), bounds.cutoff({&highest_, 1}));
}

void ConeSearch::screen(const Neurons& neurons, const UpdatedBlock& block) {
  double* rise = block_rise_.data();
  if (knows_all_rises_) {
    scan_.screen(neurons, block);
    rise = &scan_.rise()[block.slots.first];
  } else {
    update_.find_rise(block, rise);
  }
  if (state_ == State::picking &&
      picker_.message().size() <= most_candidates() * picker_.layout().record_size())
    picker_.pick_near(block, rise);
}

std::optional<Spike> ConeSearch::next(uint64_t step, double phase, double until) {
  if (state_ == State::picking) gather_picked(step);
  if (state_ == State::paused && scans_left_ == 0) start_afresh();
  // Four dimensions are common under this rule, so they too get unrolled loops.
  const auto search = [&](auto size) { return find_winner(step, phase, until, size); };
  const bool is_sure = state_ == State::searching &&
                       (kernel_.size() == 4 ? search(std::integral_constant<size_t, 4>())
                                            : unrolled(kernel_.size(), search));
  ++searches_;
  if (!is_sure) {
    --scans_left_;
    return scan_.next(step, phase, until);
  }
  std::optional<Spike> spike;
  if (winner_.urgency > -kInfinity) {
    const Candidates& cone = cones_[winner_.cone];
    for (size_t j = 0; j < kernel_.size(); ++j) kernel_[j] = cone.kernel(winner_.row, j);
    spike = {0, cone.neuron(winner_.row), phase_of(winner_.urgency, phase), kernel_};
  }
  for (size_t k = 0; ahead_phase_ < 1 && k < visited_.size(); ++k)
    cones_[visited_[k]].renew_shortlists(stretches_[k]);
  return spike;
}

// Searches until no cone is in doubt. Returns false if the search has paused instead.
bool ConeSearch::find_winner(uint64_t step, double phase, double until, auto size) {
  for (repeats_ = 0;;) {
    if (pauses_when_slow_ && budget_.has_run_out()) pause(step);
    if (state_ == State::paused) return false;
    search_cones(phase, until, size);

    bool is_sure = true;
    stretches_.clear();
    doubted_.clear();
    for (const size_t cone : visited_) {
      is_visited_[cone] = 0;
      const Stretch& stretch = stretches_.emplace_back(Stretch{
          phase, ahead_phase_, tree_.reach(cone, present_, size), tree_.reach(cone, ahead_, size)});
      const Candidates::Doubt doubt = cones_[cone].review(stretch);
      if (doubt == Candidates::Doubt::other_neurons) doubted_.push_back(cone);
      if (doubt == Candidates::Doubt::other_rows) is_sure = false;
    }
    // A longer list may hold an earlier spike, which could settle the other doubts for free.
    if (is_sure && doubted_.empty()) break;
    if (is_sure) gather_more(step, phase);
  }
  budget_.save_scan();
  return true;
}

// A neuron fires before some phase only if it is over threshold now, or at that phase. So the tree
// is searched at those two, and each candidate that would fire earlier pulls the second one back.
void ConeSearch::search_cones(double phase, double until, auto size) {
  const Moment now{neurons_.shared(), update_.shared_rise(), 1 - phase};
  rounding_ = 0;
  for (size_t j = 0; j < size; ++j)
    rounding_ += kRounding * (std::abs(now.shared[j]) + std::abs(now.shared_rise[j]));
  winner_ = {};
  visited_.clear();
  aim(present_, phase, size);

  size_t rows = 0;
  const auto visit = [&](size_t index) {
    if (is_visited_[index] != 0) return;
    is_visited_[index] = 1;
    visited_.push_back(index);
    const Candidates& cone = cones_[index];
    rows += cone.searched_rows();
    const MostUrgent first = cone.first(now);
    if (first.urgency == -kInfinity || first.urgency < winner_.urgency) return;
    if (first.urgency == winner_.urgency &&
        cone.neuron(first.slot) > cones_[winner_.cone].neuron(winner_.row))
      return;
    winner_ = {first.urgency, index, first.slot};
    until = std::min(until, phase_of(first.urgency, phase));
    // A rival to a neuron that is over threshold already must be at least as far over.
    if (first.urgency > 0) present_.offset = rounding_ - first.urgency / tree_.longest_kernel();
    if (until < ahead_phase_) aim(ahead_, ahead_phase_ = until, size);
  };

  ahead_phase_ = phase;
  size_t nodes = tree_.search(present_, size, visit);
  if (winner_.urgency > 0) {
    ahead_ = present_;
  } else {
    aim(ahead_, ahead_phase_ = std::min(until, likely_end(phase, size)), size);
    nodes += tree_.search(ahead_, size, visit);
    if (ahead_phase_ < until) {
      aim(ahead_, ahead_phase_ = until, size);
      nodes += tree_.search(ahead_, size, visit);
    }
    if (ahead_phase_ < 1) last_radius_ = ahead_.length;
  }
  budget_.spend(static_cast<double>(nodes) * node_work(size) +
                static_cast<double>(rows) * row_work(size) +
                static_cast<double>(visited_.size()) * kConeWork);
}

inline void ConeSearch::aim(Probe& probe, double phase, auto size) const {
  const std::span e(probe.direction.data(), size);
  for (size_t j = 0; j < size; ++j)
    e[j] = neurons_.shared()[j] + (phase - 1) * update_.shared_rise()[j];
  probe.offset = rounding_;
  if (size == 1) return;
  probe.length = std::sqrt(squared_norm(e));
  if (probe.length > 0) scale(e, 1 / probe.length);
}

// The phase at which e leaves a ball a little larger than at the last spike. A search from there
// starts in the right direction, where one from the end of the step would have to find it.
inline double ConeSearch::likely_end(double phase, auto size) const {
  const double room = std::pow(1.05 * last_radius_, 2) - present_.length * present_.length;
  if (size == 1 || !(room > 0)) return 1;
  const VectorView velocity = update_.shared_rise().first(size);
  const double outward = present_.length * dot(present_.direction, velocity);
  const double square = squared_norm(velocity);
  return square > 0 ? phase + (std::sqrt(outward * outward + square * room) - outward) / square : 1;
}

void ConeSearch::follow(const Spike& spike, VectorView additions, uint64_t step) {
  if (state_ != State::searching || additions.empty()) return;
  Candidates* cone = &cones_[winner_.cone];
  if (winner_.row >= cone->size() || cone->neuron(winner_.row) != spike.neuron) {
    winner_.cone = tree_.place_of(spike.kernel).cone;
    cone = &cones_[winner_.cone];
    winner_.row = cone->find(spike.neuron);
    if (winner_.row == cone->size()) {
      gather_one(spike.neuron, step);
      winner_.row = cone->find(spike.neuron);
      tree_.set_nearest(winner_.cone, cone->nearest());
    }
  }
  const double nearest = cone->nearest();
  cone->change(winner_.row, additions);
  if (cone->nearest() < nearest) tree_.set_nearest(winner_.cone, cone->nearest());
}

void ConeSearch::end_step() {
  last_searches_ = std::exchange(searches_, 0);
  // Storing every rise in the update costs less than drawing the noise again, if they are needed.
  ++steps_without_doubt_;
  knows_all_rises_ = state_ == State::paused || (kernel_.size() > 1 && steps_without_doubt_ <= 2);
  if (state_ == State::paused) return;
  state_ = State::picking;
  for (size_t cone = 0; cone < cones_.size(); ++cone)
    limits_[cone] = cones_[cone].next_limit(tree_.members(cone));
  picker_.start_step(limits_);
  if (kernel_.size() > 1) return budget_.spend(0.5 * share_);  // to test each neuron

  constexpr double far = 1e150;  // stands for an infinite limit, whose product with 0 would be NaN
  lowest_ = far;
  highest_ = -far;
  for (size_t cone = 0; cone < cones_.size(); ++cone) {
    const double limit = std::clamp(limits_[cone], -far, far);
    if (tree_.has_direction(cone, +1)) highest_ = std::max(highest_, limit);
    if (tree_.has_direction(cone, -1)) lowest_ = std::min(lowest_, -limit);
  }
  if (lowest_ == far) lowest_ = highest_;
  if (highest_ == -far) highest_ = lowest_;
  budget_.save(0.2 * share_);  // the full scan would have had to find the rise of each neuron
}

}  // namespace tightrope

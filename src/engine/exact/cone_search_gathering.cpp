// The part of ConeSearch that gets candidates from the ranks, and pauses if there are too many.
#include <map>
#include <utility>

#include "engine/exact/cone_search.hpp"

namespace tightrope {

size_t ConeSearch::most_candidates() const {
  return tightrope::most_candidates(cones_.size(), share_,
                                    static_cast<double>(std::max(searches_, last_searches_)));
}

// Sets the limits within which the next update picks candidates.
void ConeSearch::end_step() {
  last_searches_ = std::exchange(searches_, 0);
  lent_ = kNone;
  // Storing every rise in the update costs less than drawing the noise again, if they are needed.
  ++steps_without_doubt_;
  knows_all_rises_ =
      state_ == State::paused || (!has_few_directions() && steps_without_doubt_ <= 2);
  if (state_ == State::paused) return;
  state_ = State::picking;
  for (size_t cone = 0; cone < cones_.size(); ++cone)
    limits_[cone] = cones_[cone].next_limit(tree_.members(cone));
  store_.give_back(picker_.message());
  picker_.start_step(limits_);
  if (!has_few_directions()) return budget_.spend(0.5 * share_);  // to test each neuron
  budget_.save(0.2 * share_);  // the full scan would have had to find the rise of each neuron
}

double ConeSearch::cutoff(const Neurons& /*neurons*/, size_t block,
                          const Bounds& /*bounds*/) const {
  return knows_all_rises_ ? -kInfinity : picker_.cutoff_of(block);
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

void ConeSearch::gather_picked(uint64_t step) {
  picker_.finish_blocks();
  store_.clear();
  for (size_t cone = 0; cone < cones_.size(); ++cone)
    cones_[cone].start({0, limits_[cone], limits_[cone]});
  const size_t most = most_candidates() * picker_.layout().record_size();
  if (!exchange_.gather_in_place(picker_.message(), most)) {  // the limits were much too far
    find_all_rises(step);
    return start_afresh();
  }
  store_.take(picker_.message());
  candidates_ = 0;
  is_cluttered_ = false;
  add_to_cones(0);
  tree_.set_all_nearest([&](size_t cone) { return cones_[cone].nearest(); });
  budget_.spend(static_cast<double>(4 + cones_.size()) * kConeWork);
  state_ = State::searching;
}

// The records come in the order of the neurons, so their cones are scattered in memory.
void ConeSearch::add_to_cones(size_t first_record) {
  constexpr size_t ahead = 16;  // a cone is fetched this early, and its record earlier still
  for (size_t record = first_record; record < store_.size();) {
    if (record + 4 * ahead < store_.size()) {
      store_.prefetch(record + 4 * ahead);
      __builtin_prefetch(&cones_[store_[record + ahead].cone]);
    }
    record = cones_[store_[record].cone].add_from(record);
  }
  const size_t added = store_.size() - first_record;
  candidates_ += added;
  budget_.spend(static_cast<double>(added) * kCandidateWork);
}

// A cone asks for twice the candidates that it has, or at first for about a step's spikes. That
// doubles with each repeat, so a search ends with all members as candidates, or with a pause. Each
// rank sends its share of the number, and the nearest of the ranks' limits holds for all.
void ConeSearch::gather_more(uint64_t step, double phase) {
  // Every rank sends a limit and up to two candidates beyond its share, so one collective can serve
  // only so many cones.
  const size_t extra = 3 * exchange_.ranks();
  const size_t served = std::min(visits_.size(), 1 + most_candidates() / extra);
  const bool serves_all = served == visits_.size();
  visits_.resize(served);

  find_all_rises(step);
  picker_.message().clear();
  const auto most = static_cast<double>(most_candidates());
  for (const auto& [cone, stretch] : visits_) {
    const double members = tree_.members(cone);
    const double least =
        std::max(2 * static_cast<double>(cones_[cone].size()), std::min(members / 1024, most / 8));
    const double wanted = std::ldexp(3 + least, static_cast<int>(std::min<size_t>(repeats_, 64)));
    if (std::min(wanted, members) > most) return pause(step);
    const double own = wanted * static_cast<double>(picker_.members(cone)) / members;
    picker_.pick_nearest(cone, 1 + static_cast<size_t>(std::min(own, members)),
                         cones_[cone].ample_limit(stretch), phase, scan_.rise().data());
    candidates_ -= cones_[cone].size();
    budget_.spend(kMemberWork * members / static_cast<double>(exchange_.ranks()));
  }
  if (serves_all) ++repeats_;
  steps_without_doubt_ = 0;
  const CandidateLayout& layout = picker_.layout();
  const size_t room = most_candidates() - std::min(candidates_, most_candidates()) + served * extra;
  if (!exchange_.gather_in_place(picker_.message(), room * layout.record_size()))
    return pause(step);
  const VectorView all = picker_.message();

  std::map<size_t, Limit> limits;
  layout.for_each(all, [&](const Candidate& record, VectorView /*kernel*/) {
    if (record.neuron != CandidatePicker::kLimitRecord) return;
    Limit& limit =
        limits.try_emplace(record.cone, Limit{phase, kInfinity, kInfinity}).first->second;
    limit = {phase, std::min(limit.first, record.own), std::min(limit.last, record.rise)};
  });
  for (const auto& [cone, limit] : limits) cones_[cone].start(limit);
  const size_t first_record = store_.size();
  for (size_t at = 0; at < all.size(); at += layout.record_size()) {
    if (CandidateLayout::header_of(&all[at]).neuron != CandidatePicker::kLimitRecord)
      store_.append(all.subspan(at, layout.record_size()));
  }
  add_to_cones(first_record);
  is_cluttered_ = store_.size() - candidates_ > most_candidates();
  for (const auto& [cone, limit] : limits) tree_.set_nearest(cone, cones_[cone].nearest());
  if (exchange_.ranks() > 1) budget_.spend(kCollectiveWork);
}

// When a spike reaches the others, its neuron's own part rises by what the shared part takes away.
// By then that neuron may be no candidate. If it has a record from earlier in the step, that is
// still right, since only delivery changes it. Otherwise its rank has to send one.
size_t ConeSearch::find_or_gather(size_t neuron, uint64_t step) {
  const std::optional<size_t> known = store_.find(neuron);
  if (known && cones_[store_[*known].cone].holds(*known)) return *known;
  Vector& message = picker_.message();
  message.clear();
  if (known) {
    message.assign(store_.numbers_of(*known).begin(), store_.numbers_of(*known).end());
  } else {
    if (neurons_.local().contains(neuron)) {
      const size_t slot = neurons_.slot_of(neuron);
      picker_.pick(slot,
                   knows_all_rises_ ? scan_.rise()[slot] : update_.find_rise_again(slot, step));
    }
    exchange_.gather_in_place(message, SIZE_MAX);
  }
  const size_t record = store_.size();
  store_.append(message);
  add_to_cones(record);
  tree_.set_nearest(store_[record].cone, cones_[store_[record].cone].nearest());
  return record;
}

// The rise cannot be worked out again for a neuron that a spike has changed in this step. But each
// such neuron is a candidate, whose copy has kept it.
void ConeSearch::find_all_rises(uint64_t step) {
  if (std::exchange(knows_all_rises_, true)) return;
  update_.screen_all_blocks(step, scan_);
  budget_.spend(share_);
  for (size_t record = 0; record < store_.size(); ++record) {
    const Candidate candidate = store_[record];
    if (neurons_.local().contains(candidate.neuron))
      scan_.rise()[neurons_.slot_of(candidate.neuron)] = candidate.rise;
  }
}

void ConeSearch::pause(uint64_t step) {
  find_all_rises(step);
  state_ = State::paused;
  scans_left_ = budget_.give_up();
}

// Without candidates, and with limits of −∞, the first search asks for the candidates of every
// cone.
void ConeSearch::start_afresh() {
  store_.clear();
  for (Candidates& cone : cones_) {
    cone.start({});
    cone.forget();
  }
  tree_.set_all_nearest([](size_t /*cone*/) { return -kInfinity; });
  candidates_ = 0;
  is_cluttered_ = false;
  state_ = State::searching;
}

}  // namespace tightrope

// Starts a cone's candidates anew, and adapts their limit from step to step.
#include "engine/exact/candidates.hpp"

#include <algorithm>

namespace tightrope {

void Candidates::start(Limit limit) {
  size_ = reserve_ = 0;
  table_.clear();
  last_waiting_ = LineTable::kChainEnd;
  first_record_ = static_cast<uint32_t>(store_->size());
  farthest_ = -kInfinity;
  limit_ = limit;
  nearest_ = std::min(limit.first, limit.last);
}

// The limit moves so as to leave a reserve of candidates. The reserve grows when it has fallen
// short. It shrinks the faster, the more it costs beside asking for more, which looks at every
// member.
double Candidates::next_limit(double members) {
  const auto reserve = static_cast<double>(reserve_);
  const bool fell_short = std::exchange(fell_short_, false);
  const double cost = 0.2 * static_cast<double>(size_) / (members + 100);
  const double growth = fell_short ? 1.5 : 1 - std::min(cost, 0.05);
  const double wanted = std::clamp(wanted_reserve_ == 0 ? reserve / 2 : wanted_reserve_ * growth,
                                   1.0, std::max(members, 1.0));
  wanted_reserve_ = static_cast<float>(wanted);

  // The limit is infinite if every member is a candidate.
  const double limit = limit_.last == kInfinity && size_ > 0 ? farthest_ : limit_.last;
  if (!std::isfinite(limit)) return limit;
  // The width sets how far the limit moves. It falls by at most half in a step.
  if (width_ == kInfinity) width_ = 0;
  if (size_ > 0) width_ = std::max(limit - nearest_, width_ / 2);
  return limit + 0.25 * width_ * (wanted - reserve) / std::max(wanted, reserve);
}

}  // namespace tightrope

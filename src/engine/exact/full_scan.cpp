#include "engine/exact/full_scan.hpp"

namespace tightrope {

std::optional<Spike> FullScan::next(uint64_t /*step*/, double phase) {
  enum Field : size_t { kUrgency, kNeuron, kKernel };
  const MostUrgent mine =
      first_crossing(neurons_.columns(rise_.data()),
                     {neurons_.shared(), neurons_.shared_rise(), 1 - phase}, neurons_.slots());
  bid_.clear();
  if (mine.urgency > -kInfinity) {
    bid_ = {mine.urgency, static_cast<double>(neurons_.neuron_at(mine.slot))};
    neurons_.append_kernel(mine.slot, bid_);
  }

  const VectorView bids = exchange_.gather(bid_);
  if (bids.empty()) return std::nullopt;
  const size_t stride = kKernel + neurons_.dimensions();
  VectorView best = bids.first(stride);
  for (size_t at = stride; at < bids.size(); at += stride) {
    if (bids[at + kUrgency] > best[kUrgency]) best = bids.subspan(at, stride);
  }
  return Spike{0, static_cast<size_t>(best[kNeuron]), phase_of(best[kUrgency], phase),
               best.subspan(kKernel)};
}

}  // namespace tightrope

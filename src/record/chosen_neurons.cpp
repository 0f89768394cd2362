// Reads which neurons a recorder is to follow.
#include "record/chosen_neurons.hpp"

#include <algorithm>

#include "models/ids.hpp"

namespace tightrope {

std::vector<std::vector<Range>> read_chosen_neurons(const Value& value, const Network& network) {
  const size_t largest = std::ranges::max(network.populations, {}, &Population::size).size;
  if (!value.is_numeric()) value.choice({"auto", "all", "none"});
  std::vector<std::vector<Range>> chosen;
  for (const Population& population : network.populations) {
    const size_t size = population.size;
    std::vector<Range> ranges;
    if (value.is("auto")) ranges = {{0, 1}, {size - 1, size}};
    if (value.is("all")) ranges = {{0, size}};
    if (value.is_numeric()) ranges = read_ids(value, largest);
    std::erase_if(ranges, [&](Range range) { return range.first >= size; });
    for (Range& range : ranges) range.end = std::min(range.end, size);
    chosen.push_back(merged(ranges));
  }
  return chosen;
}

}  // namespace tightrope

// Parses and merges ranges of neuron ids.
#include <fmt/format.h>

#include "config/text.hpp"
#include "models/ids.hpp"

namespace tightrope {

std::vector<Range> merged(std::vector<Range> ranges) {
  std::ranges::sort(ranges, {}, &Range::first);
  std::vector<Range> result;
  for (const Range range : ranges) {
    if (result.empty() || range.first > result.back().end) result.push_back(range);
    result.back().end = std::max(result.back().end, range.end);
  }
  return result;
}

std::vector<Range> read_ids(const Value& value, size_t limit) {
  std::vector<Range> ranges;
  for (const std::string& item : words(value.text)) {
    const auto ends = split(item, "-");
    const auto id = [&](const std::string& text) {
      if (text.empty() || ends.size() > 2) value.refuse("give ids from 0, as in 0-9,200");
      const size_t neuron = Value{value.key, text, value.origin}.count(0);
      if (neuron >= limit) value.refuse(fmt::format("give ids from 0 to {}", limit - 1));
      return neuron;
    };
    if (id(ends.back()) < id(ends.front())) value.refuse("write a range from low to high");
    ranges.push_back({id(ends.front()), id(ends.back()) + 1});
  }
  return merged(ranges);
}

}  // namespace tightrope

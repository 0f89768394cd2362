#pragma once

#include "tightrope/config/value.hpp"
#include "tightrope/parallel/partition.hpp"

namespace tightrope {

/// Sorted, with overlaps joined.
std::vector<Range> merged(std::vector<Range> ranges);

/// Ids below `limit`, written as "0-9, 200".
std::vector<Range> read_ids(const Value& value, size_t limit);

}  // namespace tightrope

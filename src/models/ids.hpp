// Reads the lists of neuron ids with which a user chooses neurons to record or to silence.
#pragma once

#include "tightrope/config/value.hpp"
#include "tightrope/parallel/partition.hpp"

namespace tightrope {

/// Sorts the ranges, and joins those that overlap or touch.
std::vector<Range> merged(std::vector<Range> ranges);

/// Reads ids written as "0-9, 200", where a range includes both ends, and returns them as merged
/// ranges. Refuses an id of `limit` or more.
std::vector<Range> read_ids(const Value& value, size_t limit);

}  // namespace tightrope

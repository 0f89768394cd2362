// Ranges of indices, and how neurons are divided among MPI ranks. Nothing here communicates.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace tightrope {

/// The indices first, ..., end - 1.
struct Range {
  size_t first = 0;
  size_t end = 0;

  size_t size() const { return end - first; }
  bool contains(size_t index) const { return first <= index && index < end; }
};

/// The indices that are in both ranges. The result is empty if there are none.
inline Range overlap(Range a, Range b) {
  const size_t first = std::max(a.first, b.first);
  return {first, std::max(first, std::min(a.end, b.end))};
}

/// Splits `total` items into `parts` consecutive ranges, and returns the one numbered `part`, from
/// 0. Their sizes differ by at most one, and the larger ones come first.
inline Range share_of(size_t total, size_t part, size_t parts) {
  const auto start = [&](size_t p) { return p * (total / parts) + std::min(p, total % parts); };
  return {start(part), start(part + 1)};
}

/// The neurons of a population that are chosen for recording, and those of them that this rank
/// holds.
struct Selection {
  std::vector<uint64_t> all;  // the ids of all chosen neurons, in rising order
  std::vector<size_t> mine;   // the ids of those on this rank
  Range columns;              // the positions of `mine` within `all`

  /// `chosen` must be sorted and free of overlaps. `local` is the range that this rank holds.
  Selection(const std::vector<Range>& chosen, Range local) {
    for (const Range range : chosen) {
      for (size_t id = range.first; id < range.end; ++id) {
        all.push_back(id);
        if (id < local.first) ++columns.first;
        if (local.contains(id)) mine.push_back(id);
      }
    }
    columns.end = columns.first + mine.size();
  }
};

}  // namespace tightrope

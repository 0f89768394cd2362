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
  size_t total = 0;            // the number of chosen neurons on all ranks
  std::vector<uint64_t> mine;  // the ids of those on this rank, in rising order
  Range columns;               // the positions of `mine` among all chosen neurons

  /// `chosen` must be sorted and free of overlaps. `local` is the range that this rank holds.
  Selection(const std::vector<Range>& chosen, Range local) {
    for (const Range range : chosen) {
      total += range.size();
      columns.first += overlap(range, {0, local.first}).size();
      const Range here = overlap(range, local);
      for (size_t id = here.first; id < here.end; ++id) mine.push_back(id);
    }
    columns.end = columns.first + mine.size();
  }
};

}  // namespace tightrope

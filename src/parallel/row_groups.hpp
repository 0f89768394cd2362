// Lets a rank hold a matrix with far more rows than entries in memory that follows the entries.
#pragma once

#include <petscsys.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <span>

namespace tightrope {

/// The stored column indices of one row. Each exceeds its column by `offset`.
struct RowEntries {
  std::span<const PetscInt> stored;
  PetscInt offset = 0;
};

/// On many ranks, most source neurons have no target on a given rank, and a row pointer for each
/// would outweigh the synapses. So 2^shift consecutive rows share one row of the PETSc matrix, and
/// the high bits of a stored column index say which of them an entry belongs to.
class RowGroups {
 public:
  /// Groups of one row.
  RowGroups() = default;

  /// The smallest groups that hold a few entries on average, as far as PETSc's indices allow.
  RowGroups(size_t rows, size_t columns, double entries)
      : column_bits_(static_cast<unsigned>(std::bit_width(std::max<size_t>(columns, 1) - 1))) {
    constexpr double least_entries = 4;
    constexpr unsigned index_bits = std::numeric_limits<PetscInt>::digits - 1;
    while (count(rows) > 1 && static_cast<double>(count(rows)) * least_entries > entries &&
           column_bits_ + shift_ < index_bits)
      ++shift_;
  }

  /// The number of rows and of columns that PETSc sees.
  size_t count(size_t rows) const { return (rows + (size_t{1} << shift_) - 1) >> shift_; }
  size_t stored_columns(size_t columns) const {
    return shift_ == 0 ? columns : size_t{1} << (column_bits_ + shift_);
  }

  size_t group_of(size_t row) const { return row >> shift_; }
  PetscInt offset_of(size_t row) const {
    return static_cast<PetscInt>((row - (row >> shift_ << shift_)) << column_bits_);
  }

  /// The row that a stored column index of this group belongs to.
  size_t row_of(size_t group, PetscInt stored) const {
    return shift_ == 0 ? group : (group << shift_) + (stored >> column_bits_);
  }

  /// Sorts each group, once its rows have been filled in any interleaving.
  void sort(std::span<const PetscInt> starts, PetscInt* stored) const {
    for (size_t group = 0; shift_ > 0 && group + 1 < starts.size(); ++group)
      std::sort(stored + starts[group], stored + starts[group + 1]);
  }

  /// Finds a row in PETSc's arrays.
  RowEntries find(const PetscInt* starts, const PetscInt* stored, size_t row) const {
    const PetscInt* first = stored + starts[group_of(row)];
    const PetscInt* end = stored + starts[group_of(row) + 1];
    if (shift_ == 0) return {{first, end}};
    const PetscInt offset = offset_of(row);
    first = std::lower_bound(first, end, offset);
    return {{first, std::lower_bound(first, end, offset + (PetscInt{1} << column_bits_))}, offset};
  }

 private:
  unsigned column_bits_ = 0;
  unsigned shift_ = 0;
};

}  // namespace tightrope

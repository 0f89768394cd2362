// Owners of the PETSc matrices that hold one rank's kernels and synapses. They expose PETSc's
// arrays, so the step loop reads them without calling PETSc. No call here is collective.
#pragma once

#include <petscmat.h>

#include <memory>
#include <span>

#include <functional>
#include "core/large_vector.hpp"
#include "parallel/row_groups.hpp"

namespace tightrope {

struct MatDestroyer {
  void operator()(Mat matrix) const;
};
/// Owns a PETSc matrix.
using MatHandle = std::unique_ptr<std::remove_pointer_t<Mat>, MatDestroyer>;

/// One rank's block of a dense matrix, as a PETSc SEQDENSE matrix. It is column-major and starts
/// filled with zeros.
class DenseBlock {
 public:
  DenseBlock(size_t rows, size_t columns);
  ~DenseBlock();
  DenseBlock(DenseBlock&&) = default;

  double* data() { return values_; }
  const double* data() const { return values_; }

 private:
  LargeVector<double> storage_;
  MatHandle matrix_;
  double* values_ = nullptr;  // PETSc's array, checked out for the block's lifetime
};

/// One rank's block of a sparsity pattern, as a PETSc MPIADJ matrix. It stores which entries exist
/// and no values, which suits synapses that all have one weight.
class PatternBlock {
 public:
  /// `starts` is as in CompressedRows, with an entry for each of the `groups`. `fill` is called
  /// once, and writes the `starts.back()` stored column indices, ascending within each group,
  /// directly into the array that PETSc will own.
  PatternBlock(RowGroups groups, std::span<const PetscInt> starts, size_t columns,
               const std::function<void(PetscInt*)>& fill);
  ~PatternBlock();
  PatternBlock(PatternBlock&&) = default;

  RowEntries row(size_t i) const { return groups_.find(starts_, columns_, i); }

 private:
  RowGroups groups_;
  MatHandle matrix_;
  const PetscInt* starts_ = nullptr;  // PETSc's arrays, checked out for the block's lifetime
  const PetscInt* columns_ = nullptr;
};

/// A matrix in compressed sparse row (CSR) form. Row i has the entries from `starts[i]` up to, but
/// not including, `starts[i + 1]`. The column indices ascend within each row.
struct CompressedRows {
  LargeVector<PetscInt> starts{0};
  LargeVector<PetscInt> columns;
  LargeVector<double> values;
  RowGroups
      groups;  // if these hold several rows each, `starts` and `columns` are those of the groups
};

/// One rank's block of a sparse matrix, as a PETSc SEQAIJ matrix.
class SparseBlock {
 public:
  /// A view of one row, in which `values[k]` belongs to the column `stored[k] - offset`.
  struct Row {
    std::span<const PetscInt> stored;
    PetscInt offset;
    const double* values;
  };

  /// Takes over `rows`. PETSc uses these arrays as its storage, so the entries are never held
  /// twice.
  SparseBlock(CompressedRows rows, size_t columns);
  ~SparseBlock();
  SparseBlock(SparseBlock&&) = default;

  Row row(size_t i) const {
    const auto [stored, offset] = storage_.groups.find(starts_, columns_, i);
    return {stored, offset, values_ + (stored.data() - columns_)};
  }
  Mat matrix() const { return matrix_.get(); }

 private:
  CompressedRows storage_;
  MatHandle matrix_;
  // PETSc's arrays, checked out for the block's lifetime.
  const PetscInt* starts_ = nullptr;
  const PetscInt* columns_ = nullptr;
  const double* values_ = nullptr;
};

}  // namespace tightrope

#pragma once

#include <petscmat.h>

#include <memory>
#include <span>

#include <functional>
#include "core/large_vector.hpp"

namespace tightrope {

struct MatDestroyer {
  void operator()(Mat matrix) const;
};
using MatHandle = std::unique_ptr<std::remove_pointer_t<Mat>, MatDestroyer>;

/// One rank's block of a dense matrix, as a PETSc SEQDENSE matrix: column-major, and zero at first.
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

/// One rank's block of a matrix without values, as a PETSc MPIADJ matrix.
class PatternBlock {
 public:
  /// `fill` writes the columns of all rows, rising in each, into the array that PETSc will own.
  PatternBlock(std::span<const PetscInt> starts, size_t columns,
               const std::function<void(PetscInt*)>& fill);
  ~PatternBlock();
  PatternBlock(PatternBlock&&) = default;

  std::span<const PetscInt> row(size_t i) const {
    return {columns_ + starts_[i], columns_ + starts_[i + 1]};
  }

 private:
  MatHandle matrix_;
  const PetscInt* starts_ = nullptr;  // PETSc's arrays, checked out for the block's lifetime
  const PetscInt* columns_ = nullptr;
};

/// Compressed rows, with rising columns in each.
struct CompressedRows {
  LargeVector<PetscInt> starts{0};
  LargeVector<PetscInt> columns;
  LargeVector<double> values;
};

/// One rank's block of a sparse matrix, as a PETSc SEQAIJ matrix.
class SparseBlock {
 public:
  struct Row {
    std::span<const PetscInt> columns;
    const double* values;
  };

  /// PETSc takes the arrays as its storage, so the entries are never held twice.
  SparseBlock(CompressedRows rows, size_t columns);
  ~SparseBlock();
  SparseBlock(SparseBlock&&) = default;

  Row row(size_t i) const {
    return {{columns_ + starts_[i], columns_ + starts_[i + 1]}, values_ + starts_[i]};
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

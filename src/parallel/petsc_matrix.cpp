// Creates the rank-local PETSc matrices, borrows their arrays, and returns the arrays at the end.
#include "parallel/petsc_matrix.hpp"

#include <cstdio>
#include <type_traits>
#include <utility>

#include <algorithm>
#include "parallel/checks.hpp"

namespace tightrope {
namespace {

static_assert(std::is_same_v<PetscScalar, double>, "Tightrope needs a real, double PETSc");

void take_rows(Mat matrix, const PetscInt*& starts, const PetscInt*& columns) {
  PetscInt count = 0;
  PetscBool done = PETSC_FALSE;
  check_petsc(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &count, &starts, &columns, &done));
  if (done == PETSC_FALSE) throw std::runtime_error("PETSc does not give out a matrix's rows");
}

void return_rows(Mat matrix, const PetscInt*& starts, const PetscInt*& columns) {
  PetscInt count = 0;
  PetscBool done = PETSC_FALSE;
  check_release(MatGetLocalSize(matrix, &count, nullptr));
  check_release(
      MatRestoreRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &count, &starts, &columns, &done));
}

}  // namespace

void MatDestroyer::operator()(Mat matrix) const { check_release(MatDestroy(&matrix)); }

DenseBlock::DenseBlock(size_t rows, size_t columns) : storage_(rows * columns) {
  Mat matrix = nullptr;
  check_petsc(MatCreateSeqDense(PETSC_COMM_SELF, to_index(rows), to_index(columns), storage_.data(),
                                &matrix));
  matrix_.reset(matrix);
  check_petsc(MatDenseGetArray(matrix, &values_));
}

DenseBlock::~DenseBlock() {
  if (matrix_) check_release(MatDenseRestoreArray(matrix_.get(), &values_));
}

SparseBlock::SparseBlock(CompressedRows rows, size_t columns) : storage_(std::move(rows)) {
  Mat matrix = nullptr;
  check_petsc(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, to_index(storage_.starts.size() - 1),
                                        to_index(storage_.groups.stored_columns(columns)),
                                        storage_.starts.data(), storage_.columns.data(),
                                        storage_.values.data(), &matrix));
  matrix_.reset(matrix);
  take_rows(matrix, starts_, columns_);
  check_petsc(MatSeqAIJGetArrayRead(matrix, &values_));
}

SparseBlock::~SparseBlock() {
  if (!matrix_) return;
  check_release(MatSeqAIJRestoreArrayRead(matrix(), &values_));
  return_rows(matrix(), starts_, columns_);
}

PatternBlock::PatternBlock(RowGroups groups, std::span<const PetscInt> starts, size_t columns,
                           const std::function<void(PetscInt*)>& fill)
    : groups_(groups) {
  const auto allocate = [](size_t count) {
    PetscInt* array = nullptr;
    if (PetscMalloc1(std::max<size_t>(count, 1), &array) != 0) throw std::bad_alloc();
    prefer_huge_pages(array, count * sizeof(PetscInt));
    return array;
  };
  PetscInt* own_starts = allocate(starts.size());
  PetscInt* own_columns = allocate(starts.back());
  std::ranges::copy(starts, own_starts);
  fill(own_columns);
  Mat matrix = nullptr;
  check_petsc(MatCreateMPIAdj(PETSC_COMM_SELF, to_index(starts.size() - 1),
                              to_index(groups.stored_columns(columns)), own_starts, own_columns,
                              nullptr, &matrix));
  matrix_.reset(matrix);
  take_rows(matrix, starts_, columns_);
}

PatternBlock::~PatternBlock() {
  if (matrix_) return_rows(matrix_.get(), starts_, columns_);
}

}  // namespace tightrope

// Implements DistributedMatrix with PETSc's MPIAIJ matrices and MPI vectors.
#include "parallel/distributed_matrix.hpp"
#include "parallel/checks.hpp"

namespace tightrope {

void DistributedMatrix::VecDestroyer::operator()(Vec vector) const {
  check_release(VecDestroy(&vector));
}

DistributedMatrix::DistributedMatrix(const CompressedRows& rows, size_t columns,
                                     const Communicator& communicator) {
  const PetscInt my_rows = to_index(rows.starts.size() - 1);
  const PetscInt my_columns = to_index(communicator.share(columns).size());
  Mat matrix = nullptr;
  check_petsc(MatCreateMPIAIJWithArrays(communicator.native(), my_rows, my_columns, PETSC_DETERMINE,
                                        to_index(columns), rows.starts.data(), rows.columns.data(),
                                        rows.values.data(), &matrix));
  matrix_.reset(matrix);
  for (const auto& [handle, size] : {std::pair(&x_, my_columns), {&y_, my_rows}}) {
    Vec vector = nullptr;
    check_petsc(
        VecCreateMPIWithArray(communicator.native(), 1, size, PETSC_DETERMINE, nullptr, &vector));
    handle->reset(vector);
  }
}

void DistributedMatrix::multiply(VectorView x, std::span<double> y) const {
  check_petsc(VecPlaceArray(x_.get(), x.data()));
  check_petsc(VecPlaceArray(y_.get(), y.data()));
  check_petsc(MatMult(matrix_.get(), x_.get(), y_.get()));
  check_petsc(VecResetArray(x_.get()));
  check_petsc(VecResetArray(y_.get()));
}

double DistributedMatrix::entries() const {
  MatInfo info{};
  check_petsc(MatGetInfo(matrix_.get(), MAT_GLOBAL_SUM, &info));
  return info.nz_used;
}

}  // namespace tightrope

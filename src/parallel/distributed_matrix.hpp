// A sparse matrix that is split over the ranks, for the matrix-vector products of rate networks.
#pragma once

#include "parallel/communicator.hpp"
#include "parallel/petsc_matrix.hpp"
#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// Owns a PETSc MPIAIJ matrix. Its rows, and the vectors that it multiplies, are split over the
/// ranks as by Communicator::share. All calls are collective.
class DistributedMatrix {
 public:
  /// Copies `rows`, which are this rank's rows with global column indices. `columns` is the width
  /// of the whole matrix.
  DistributedMatrix(const CompressedRows& rows, size_t columns, const Communicator& communicator);

  /// Computes y = M·x, where `x` and `y` are this rank's parts of the two vectors.
  void multiply(VectorView x, std::span<double> y) const;

  /// The number of stored entries, summed over the ranks.
  double entries() const;

 private:
  struct VecDestroyer {
    void operator()(Vec vector) const;
  };
  using VecHandle = std::unique_ptr<std::remove_pointer_t<Vec>, VecDestroyer>;

  MatHandle matrix_;
  // These vectors have no storage; `multiply` points them at its arguments.
  VecHandle x_;
  VecHandle y_;
};

}  // namespace tightrope

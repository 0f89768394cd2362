#pragma once

#include "parallel/communicator.hpp"
#include "parallel/petsc_matrix.hpp"
#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// A PETSc MPIAIJ matrix, whose rows and columns are shared out as Communicator::share does.
/// All calls are collective.
class DistributedMatrix {
 public:
  /// `rows` are this rank's, with global columns.
  DistributedMatrix(const CompressedRows& rows, size_t columns, const Communicator& communicator);

  /// y = M·x, for this rank's shares of both.
  void multiply(VectorView x, std::span<double> y) const;

  double entries() const;

 private:
  struct VecDestroyer {
    void operator()(Vec vector) const;
  };
  using VecHandle = std::unique_ptr<std::remove_pointer_t<Vec>, VecDestroyer>;

  MatHandle matrix_;
  VecHandle x_;  // without arrays of their own
  VecHandle y_;
};

}  // namespace tightrope

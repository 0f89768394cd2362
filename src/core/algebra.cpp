// Implements the eigenvalues, transpose and inverse of a Matrix. Eigen is slow to compile, so every
// function that needs Eigen is in this file.
#include <Eigen/Eigenvalues>

#include <Eigen/LU>
#include "tightrope/core/matrix.hpp"

namespace tightrope {

std::vector<std::complex<double>> eigenvalues(const Matrix& m) {
  // Read in column-major order this is the transpose, which has the same eigenvalues.
  const auto size = static_cast<Eigen::Index>(m.rows());
  const Eigen::MatrixXd transpose = Eigen::MatrixXd::Map(m.values().data(), size, size);
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(transpose, /*computeEigenvectors=*/false);
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

Matrix transposed(const Matrix& m) {
  const auto [rows, columns] = std::pair<Eigen::Index, Eigen::Index>(m.rows(), m.columns());
  Matrix result(m.columns(), m.rows());
  Eigen::MatrixXd::Map(result.data(), rows, columns) =
      Eigen::MatrixXd::Map(m.values().data(), columns, rows).transpose();
  return result;
}

std::optional<Matrix> inverse(const Matrix& m) {
  const auto size = static_cast<Eigen::Index>(m.rows());
  Eigen::FullPivLU<Eigen::MatrixXd> factors(
      Eigen::Map<const Eigen::MatrixXd>(m.values().data(), size, size));
  if (!factors.setThreshold(1e-10).isInvertible()) return std::nullopt;
  Matrix result(m.rows(), m.rows());
  Eigen::Map<Eigen::MatrixXd>(result.data(), size, size) = factors.inverse();
  return result;
}

}  // namespace tightrope

// Implements the Matrix operations that do not need Eigen; the others are in algebra.cpp.
#include "tightrope/core/matrix.hpp"

#include <algorithm>

namespace tightrope {

Matrix Matrix::identity(size_t size, double scale) { return shifted(Matrix(size, size), scale); }

bool Matrix::is_zero() const {
  return std::ranges::all_of(values_, [](double value) { return value == 0; });
}

Matrix shifted(Matrix m, double shift) {
  for (size_t i = 0; i < m.rows(); ++i) m(i, i) += shift;
  return m;
}

}  // namespace tightrope

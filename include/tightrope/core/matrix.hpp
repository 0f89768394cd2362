// Small dense vectors and matrices, mostly of the signal's dimension J, and arithmetic on them.
// Nothing here is distributed over ranks, and neither indices nor sizes are checked.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

namespace tightrope {

using Vector = std::vector<double>;
using VectorView = std::span<const double>;  // a read-only view that does not own its numbers

/// A small dense matrix in row-major order, such as the J × J system matrix.
class Matrix {
 public:
  Matrix() = default;  // 0 × 0

  /// A matrix of zeros.
  Matrix(size_t rows, size_t columns) : rows_(rows), columns_(columns), values_(rows * columns) {}

  /// scale · I, of size × size.
  static Matrix identity(size_t size, double scale = 1);

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  bool is_zero() const;  // also true of an empty matrix

  double& operator()(size_t i, size_t j) { return values_[i * columns_ + j]; }
  double operator()(size_t i, size_t j) const { return values_[i * columns_ + j]; }
  VectorView row(size_t i) const { return values().subspan(i * columns_, columns_); }
  VectorView values() const { return values_; }  // all entries, row after row
  std::span<double> row(size_t i) { return std::span(values_).subspan(i * columns_, columns_); }
  double* data() { return values_.data(); }

 private:
  size_t rows_ = 0;
  size_t columns_ = 0;
  Vector values_;
};

/// Returns body(size), and passes a size of 1, 2 or 3 as a compile-time constant. The compiler can
/// then unroll the body's loops over dimensions, which halves their cost in a step or a spike.
template <class Body>
decltype(auto) unrolled(size_t size, const Body& body) {
  if (size == 1) return body(std::integral_constant<size_t, 1>());
  if (size == 2) return body(std::integral_constant<size_t, 2>());
  if (size == 3) return body(std::integral_constant<size_t, 3>());
  return body(size);
}

/// Copies the first `size` entries of a vector, for use inside the body of `unrolled`. A constant
/// size gives a std::array, which can stay in registers, and any other size gives a Vector.
template <size_t Size>
std::array<double, Size> working_copy(VectorView vector,
                                      std::integral_constant<size_t, Size> /*size*/) {
  std::array<double, Size> copy{};
  for (size_t j = 0; j < Size; ++j) copy[j] = vector[j];
  return copy;
}
inline Vector working_copy(VectorView vector, size_t size) {
  return {vector.data(), vector.data() + size};
}

inline double dot(VectorView a, VectorView b) {
  double sum = 0;
  for (size_t j = 0; j < a.size(); ++j) sum += a[j] * b[j];
  return sum;
}

inline double squared_norm(VectorView a) { return dot(a, a); }

/// Whether no entry is infinite or NaN.
inline bool all_finite(VectorView a) {
  return std::ranges::all_of(a, [](double entry) { return std::isfinite(entry); });
}

inline double squared_distance(VectorView a, VectorView b) {
  double sum = 0;
  for (size_t j = 0; j < a.size(); ++j) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return sum;
}

/// y ← y + factor · x
inline void add(std::span<double> y, VectorView x, double factor = 1) {
  for (size_t j = 0; j < x.size(); ++j) y[j] += factor * x[j];
}

/// y ← factor · y
inline void scale(std::span<double> y, double factor) {
  for (double& entry : y) entry *= factor;
}

/// y ← y + factor · M · x
inline void add_product(std::span<double> y, const Matrix& m, VectorView x, double factor = 1) {
  for (size_t i = 0; i < m.rows(); ++i) y[i] += factor * dot(m.row(i), x);
}

/// Returns M + shift · I for a square matrix M.
Matrix shifted(Matrix m, double shift);

/// The eigenvalues of a square matrix, in no particular order.
std::vector<std::complex<double>> eigenvalues(const Matrix& m);

/// The inverse of a square matrix, or nothing if the matrix is singular or nearly so.
std::optional<Matrix> inverse(const Matrix& m);

Matrix transposed(const Matrix& m);

}  // namespace tightrope

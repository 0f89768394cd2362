#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

namespace tightrope {

using Vector = std::vector<double>;
using VectorView = std::span<const double>;

/// A small dense matrix in row-major order, such as the J × J system matrix.
class Matrix {
 public:
  Matrix() = default;
  Matrix(size_t rows, size_t columns) : rows_(rows), columns_(columns), values_(rows * columns) {}

  static Matrix identity(size_t size, double scale = 1);

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  bool is_zero() const;

  double& operator()(size_t i, size_t j) { return values_[i * columns_ + j]; }
  double operator()(size_t i, size_t j) const { return values_[i * columns_ + j]; }
  VectorView row(size_t i) const { return values().subspan(i * columns_, columns_); }
  VectorView values() const { return values_; }
  std::span<double> row(size_t i) { return std::span(values_).subspan(i * columns_, columns_); }
  double* data() { return values_.data(); }

 private:
  size_t rows_ = 0;
  size_t columns_ = 0;
  Vector values_;
};

/// Calls `body` with `size`, as a constant if it is small. The loops over dimensions in it then
/// unroll, which halves what a step or a spike spends on them.
template <class Body>
decltype(auto) unrolled(size_t size, const Body& body) {
  if (size == 1) return body(std::integral_constant<size_t, 1>());
  if (size == 2) return body(std::integral_constant<size_t, 2>());
  if (size == 3) return body(std::integral_constant<size_t, 3>());
  return body(size);
}

/// The first entries of a vector, to work on within such a body. A few of them stay in registers.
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

inline double squared_distance(VectorView a, VectorView b) {
  double sum = 0;
  for (size_t j = 0; j < a.size(); ++j) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return sum;
}

/// y ← y + factor · x
inline void add(std::span<double> y, VectorView x, double factor = 1) {
  for (size_t j = 0; j < x.size(); ++j) y[j] += factor * x[j];
}

inline void scale(std::span<double> y, double factor) {
  for (double& entry : y) entry *= factor;
}

/// y ← y + factor · M · x
inline void add_product(std::span<double> y, const Matrix& m, VectorView x, double factor = 1) {
  for (size_t i = 0; i < m.rows(); ++i) y[i] += factor * dot(m.row(i), x);
}

/// M + shift · I
Matrix shifted(Matrix m, double shift);

std::vector<std::complex<double>> eigenvalues(const Matrix& m);

/// Nothing if it is singular, or nearly so.
std::optional<Matrix> inverse(const Matrix& m);

Matrix transposed(const Matrix& m);

}  // namespace tightrope

#pragma once

#include <cmath>

#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// y = height·exp(−x/length) + floor
struct Decay {
  double height = NAN;
  double length = NAN;
  double floor = NAN;
};

/// By least squares, for x ≥ 0 and with a floor of 0 or more. All is NaN if the data do not fall.
Decay fit_decay(VectorView x, VectorView y);

struct Field {
  double size = NAN;  // 1 − 2/ln γ
  double peak = NAN;
  double baseline = NAN;
  double response_time = NAN;
};

/// Fits r₀·γ^distance + baseline to the rates around a ring. The peak is the rate at the centre.
/// As in the authors' code the baseline is not negative, or a field with steep flanks would pass
/// for the top of a much wider one.
Field fit_field(VectorView rates, size_t centre);

/// rate = gain·[drive − rheobase]₊
struct Rectifier {
  double rheobase = 0;  // μ₀
  double gain = 0;      // g
};

/// By least squares, for rising drives.
Rectifier fit_rectifier(VectorView drives, VectorView rates);

}  // namespace tightrope

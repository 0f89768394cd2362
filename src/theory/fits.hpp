// Least-squares fits of an exponential decay, of a ring's field, and of a threshold-linear
// function.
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

/// Fits a decay with a floor of 0 or more to points with x ≥ 0. Every member of the result is NaN
/// if there are fewer than three points, or if the data do not fall.
Decay fit_decay(VectorView x, VectorView y);

/// The shape of the activity that a stimulus evokes around a ring. NaN stands for an unknown value.
struct Field {
  double size = NAN;           // n = 1 − 2/ln γ, in features
  double peak = NAN;           // the measured rate at the centre, in Hz
  double baseline = NAN;       // the fitted rate far from the centre, in Hz
  double response_time = NAN;  // in ms; `fit_field` leaves it for the caller to set
};

/// Fits r₀·γ^distance + baseline to the rates around a ring, with distances counted from `centre`.
/// As in the code of Züge et al., the baseline cannot be negative. Otherwise a field with steep
/// flanks would be fitted as the top of a much wider one.
Field fit_field(VectorView rates, size_t centre);

/// A threshold-linear transfer function: rate = gain·[drive − rheobase]₊
struct Rectifier {
  double rheobase = 0;  // μ₀, mV
  double gain = 0;      // g, Hz/mV
};

/// Fits a Rectifier to the rates at the given drives, which must be in rising order.
Rectifier fit_rectifier(VectorView drives, VectorView rates);

}  // namespace tightrope

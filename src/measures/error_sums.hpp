// The running sums behind the summary's measures of the coding error.
#pragma once

#include "hdf5/result_file.hpp"
#include "parallel/archive.hpp"

namespace tightrope {

/// Sums over the measured steps, with x the target and x̂ the estimate. The accuracy meters of
/// spiking and rate networks each hold one. A step adds its value at its end, or under the rule
/// `exact` the error's mean over the step.
struct ErrorSums {
  explicit ErrorSums(size_t dimensions) : error(dimensions) {}

  double squared_error = 0;   // ‖x − x̂‖²
  double squared_target = 0;  // ‖x‖²
  Vector error;               // x − x̂

  /// Adds one step, from the target and the estimate at its end.
  void add_step(VectorView target, VectorView estimate) {
    squared_target += squared_norm(target);
    squared_error += squared_distance(target, estimate);
    for (size_t j = 0; j < target.size(); ++j) error[j] += target[j] - estimate[j];
  }

  /// Collective. Saves or restores `error` under `name`. Restore the other sums first. If the
  /// checkpoint lacks the item and any error was measured before it, the bias is unknown and comes
  /// out as NaN.
  void save_or_restore_error(Archive& archive, const std::string& name);

  /// Adds rmse, bias, fluctuation, relative_error and target_rms to the summary. `steps` is the
  /// number of steps that were summed.
  void summarise(uint64_t steps, Findings& findings) const;
};

}  // namespace tightrope

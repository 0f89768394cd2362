// Reads the settings of all meters and recorders, and starts the ones that a run needs.
#pragma once

#include "record/recorder.hpp"

namespace tightrope {

/// What the settings ask a run to observe.
struct Recording {
  Sampling sampling;
  std::vector<RecorderPlan> meters;     // fill the summary, and work without a result file
  std::vector<RecorderPlan> recorders;  // write to the result file

  /// The sum of one field of Footprint over all meters and recorders.
  double total(double Footprint::*field) const;

  /// Starts the meters, and the recorders too if the context has a file.
  Recorders start(const RecorderContext& context) const;
};

/// Returns the keys measure-from and record.every, and those of every meter and recorder.
Keys recording_keys();

/// Reads the keys of `recording_keys` and plans what to observe. Throws InputError for a bad value.
Recording read_recording(const Settings& settings, const Network& network);

}  // namespace tightrope

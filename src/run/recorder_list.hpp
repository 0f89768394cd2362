// Everything that a run can measure or record, and the settings that choose among it.
#pragma once

#include "record/recorder.hpp"

namespace tightrope {

/// What the settings ask a run to observe.
struct Recording {
  Sampling sampling;
  std::vector<RecorderPlan> meters;     // fill the summary, and work without a result file
  std::vector<RecorderPlan> recorders;  // write to the result file

  /// The memory that all of them need on each rank.
  double bytes() const;

  /// Starts the meters, and the recorders too if the context has a file.
  Recorders start(const RecorderContext& context) const;
};

/// measure-from, record.every, and the keys of every kind of recorder.
Keys recording_keys();

/// Reads those keys. Throws InputError.
Recording read_recording(const Settings& settings, const Network& network);

}  // namespace tightrope

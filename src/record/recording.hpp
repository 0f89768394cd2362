#pragma once

#include "tightrope/config/settings.hpp"
#include "tightrope/network/network.hpp"
#include "tightrope/parallel/partition.hpp"

namespace tightrope {

/// What a run keeps.
struct Recording {
  bool spikes = true;
  bool signals = true;
  bool kernels = true;
  std::vector<std::vector<Range>> voltages;  // for each population: rising, and disjoint
  std::vector<std::vector<Range>> currents;
  uint64_t every = 1;         // steps between samples
  uint64_t measure_from = 0;  // the first step that the summary covers
};

Keys recording_keys();
Recording read_recording(const Settings& settings, const Network& network);

size_t total_size(const std::vector<Range>& ranges);

}  // namespace tightrope

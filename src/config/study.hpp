#pragma once

#include <string>
#include <vector>

#include "tightrope/config/ini.hpp"

namespace tightrope {

/// One run of a study.
struct StudyPoint {
  std::string name;    // unique, and fit for a file: "poisson_neurons=400_trial=2"
  std::string series;  // empty in a study without series
  Values values;
};

/// Every series × grid point × trial of a study file, with `flags` applied to each series.
std::vector<StudyPoint> expand_study(const Values& file, const Values& flags);

}  // namespace tightrope

// Estimates how long a run takes, so that the tasks of a sweep get about equal work.
#pragma once

#include "run/plan.hpp"

namespace tightrope {

/// A rough guess at a run's time, in units of one neuron's update in one step.
double estimated_work(const Plan& plan);

}  // namespace tightrope

// Lets a C++ test describe a run in one string, simulate it and inspect what happened.
#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "run/plan.hpp"

namespace tightrope {

/// The plan of a preset with flags, written as "tracker | neurons=25 | noise=0".
Plan plan_of(const std::string& description);

/// The message with which such a description is refused, or "" if it is accepted.
std::string refusal_of(const std::string& description);

using Event = std::tuple<uint64_t, size_t, size_t>;  // step, population, neuron

struct Outcome {
  std::vector<Event> spikes;
  std::vector<double> phases;
  std::vector<Vector> input;  // at the end of each step
  std::vector<Vector> target;
  std::vector<Vector> estimate;
  std::map<std::string, double> summary;
  std::map<std::string, Vector> tables;
  std::string warnings;
};

/// With `stop`, a run that fails returns its spikes so far, and its message ends the warnings.
enum class OnRunError { rethrow, stop };

Outcome simulate(const Plan& plan, const Communicator& communicator = Communicator::self(),
                 OnRunError on_error = OnRunError::rethrow);
inline Outcome simulate(const std::string& description) { return simulate(plan_of(description)); }

/// Calls `body` under each instruction set that this processor can run.
void for_each_vector_target(const std::function<void(const char* name)>& body);

double mean(const Vector& values);
double variance(const Vector& values);
double correlation(const Vector& a, const Vector& b);

}  // namespace tightrope

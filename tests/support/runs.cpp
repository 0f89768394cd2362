// Implements the tests' helpers for planning and simulating runs, and their statistics.
#include "support/runs.hpp"

#include <hwy/targets.h>

#include <cmath>
#include <numeric>

#include "config/text.hpp"
#include "core/errors.hpp"

namespace tightrope {

Plan plan_of(const std::string& description) {
  Values values;
  for (const std::string& part : words(description, "|")) {
    const auto sides = split(part, "=");
    values.push_back({sides.size() == 1 ? "preset" : sides.front(), sides.back(), ""});
  }
  return make_plan(values);
}

std::string refusal_of(const std::string& description) {
  try {
    plan_of(description);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

Outcome simulate(const Plan& plan, const Communicator& communicator, OnRunError on_error) {
  Outcome outcome;
  Simulation simulation(plan.network, plan.method, communicator);
  const Warn warn = [&](const std::string& text) { outcome.warnings += text; };
  const Recorders meters = plan.recording.start(
      {plan.network, plan.recording.sampling, &simulation, nullptr, nullptr, communicator, warn});
  const bool keeps_signals =
      find_last(plan.settings, "record.signals")->is("all") && plan.network.dimensions() > 0;
  const auto copy = [](VectorView view) { return Vector(view.begin(), view.end()); };
  while (!simulation.finished()) {
    const uint64_t step = simulation.steps_done();
    bool has_failed = false;
    try {
      simulation.step(plan.network.timing.steps);
      for (const auto& meter : meters) meter->observe();
    } catch (const RunError& error) {
      if (on_error == OnRunError::rethrow) throw;
      warn(error.what());
      has_failed = true;
    }
    for (const Spike spike : simulation.spikes()) {
      outcome.spikes.emplace_back(step, spike.population, spike.neuron);
      outcome.phases.push_back(spike.phase);
    }
    if (has_failed) return outcome;
    if (!keeps_signals) continue;
    outcome.input.push_back(copy(simulation.signals().input()));
    outcome.target.push_back(copy(simulation.signals().target()));
    outcome.estimate.push_back(copy(simulation.signals().estimate()));
  }
  Findings findings;
  for (const auto& meter : meters) meter->finish(findings);
  for (const Table& table : findings.tables) outcome.tables[table.path] = table.values;
  for (const auto& [name, value] : findings.summary) {
    if (const auto* number = std::get_if<double>(&value)) outcome.summary[name] = *number;
  }
  return outcome;
}

void for_each_vector_target(const std::function<void(const char* name)>& body) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    body(hwy::TargetName(target));
  }
  hwy::SetSupportedTargetsForTest(0);
}

double mean(const Vector& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double variance(const Vector& values) {
  return squared_norm(values) / static_cast<double>(values.size()) - std::pow(mean(values), 2);
}

double correlation(const Vector& a, const Vector& b) {
  const double covariance = dot(a, b) / static_cast<double>(a.size()) - mean(a) * mean(b);
  return covariance / std::sqrt(variance(a) * variance(b));
}

}  // namespace tightrope

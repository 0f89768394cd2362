// Helps to write a recorder that follows only the neurons that a key lists, as record.voltages
// does.
#pragma once

#include "record/recorder.hpp"

namespace tightrope {

/// Returns the ids that a key chooses in each population, as ascending, disjoint ranges. The key's
/// value is a list such as 0-9,200, or all, none, or auto for the first and the last neuron. One
/// list serves all populations, and each ignores the ids beyond its size.
std::vector<std::vector<Range>> read_chosen_neurons(const Value& value, const Network& network);

/// A plan with a recorder for each population in which the key chooses any neuron, made as
/// `Type(context, population, selection)`. For spiking networks only.
template <class Type>
RecorderPlan one_for_each_selection(const Value& value, const Network& network) {
  const auto chosen = read_chosen_neurons(value, network);
  double bytes = 0;
  for (const auto& ranges : chosen) {
    for (const Range range : ranges)
      bytes += 32 * static_cast<double>(range.size());  // every rank lists all ids
  }
  return {[chosen](const RecorderContext& context, Recorders& recorders) {
            for (size_t p = 0; p < chosen.size(); ++p) {
              if (chosen[p].empty()) continue;
              const Selection selection(chosen[p], context.spiking->neurons(p).local());
              recorders.push_back(std::make_unique<Type>(context, p, selection));
            }
          },
          bytes};
}

}  // namespace tightrope

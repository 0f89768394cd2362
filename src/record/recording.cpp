#include "record/recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/text.hpp"
#include "models/ids.hpp"

namespace tightrope {
namespace {

std::vector<std::vector<Range>> read_chosen(const Value& value, const Network& network) {
  const size_t largest = std::ranges::max(network.populations, {}, &Population::size).size;
  if (!value.is_numeric()) value.choice({"auto", "all", "none"});
  std::vector<std::vector<Range>> chosen;
  for (const Population& population : network.populations) {
    const size_t size = population.size;
    std::vector<Range> ranges;
    if (value.is("auto")) ranges = {{0, 1}, {size - 1, size}};
    if (value.is("all")) ranges = {{0, size}};
    if (value.is_numeric()) ranges = read_ids(value, largest);
    std::erase_if(ranges, [&](Range range) { return range.first >= size; });
    for (Range& range : ranges) range.end = std::min(range.end, size);
    chosen.push_back(merged(ranges));
  }
  return chosen;
}

}  // namespace

Keys recording_keys() {
  return {
      {"measure-from", "0s", "the summary covers the run from this time on"},
      {"record.spikes", "all", "all or none"},
      {"record.signals", "all", "input, target and estimate: all or none"},
      {"record.kernels", "all", "all or none"},
      {"record.voltages", "auto", "ids such as 0-9,200; all; none; auto is the first and last"},
      {"record.currents", "none", "the same for excitatory and inhibitory input"},
      {"record.every", "auto",
       "between samples of signals, voltages and currents; auto is each step"},
  };
}

Recording read_recording(const Settings& settings, const Network& network) {
  const auto wanted = [&](std::string_view key) {
    return settings[key].choice({"none", "all"}) == 1;
  };
  const Timing& timing = network.timing;
  const Value& every = settings["record.every"];
  const uint64_t from = first_step_at(settings["measure-from"].seconds(), timing.dt);
  if (from >= timing.steps) {
    settings["measure-from"].refuse(fmt::format(
        "must come before the end of the run at {}; lower it", format_time(timing.duration())));
  }
  Recording recording{
      .signals = wanted("record.signals") && (network.dimensions() > 0 || network.rates),
      .every = every.is("auto") ? 1 : every.steps(timing.dt),
      .measure_from = from};
  recording.kernels = wanted("record.kernels") && network.dimensions() > 0;
  if (network.rates) {
    // All rates at each step would fill a disk.
    if (every.is("auto")) recording.every = std::max<uint64_t>(1, std::llround(1e-3 / timing.dt));
    return recording;
  }
  recording.spikes = wanted("record.spikes");
  recording.voltages = read_chosen(settings["record.voltages"], network);
  recording.currents = read_chosen(settings["record.currents"], network);
  return recording;
}

size_t total_size(const std::vector<Range>& ranges) {
  size_t total = 0;
  for (const Range range : ranges) total += range.size();
  return total;
}

}  // namespace tightrope

// Implements the recognition of time columns and their units in a table's headings.
#include "readers/table_time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "config/text.hpp"

namespace tightrope {
namespace {

constexpr double kUnknownUnit = 0;
constexpr std::string_view kTimeWords = "t time times timestamp timestamps zeit temps tiempo tempo";
constexpr std::string_view kCounters =
    "step steps timestep timesteps sample samples frame frames tick ticks index bin schritt";

bool is_among(const std::string& word, std::string_view list) {
  return fmt::format(" {} ", list).find(' ' + word + ' ') != std::string::npos;
}

double per_second_of(const std::string& word) {
  constexpr std::array<std::pair<double, std::string_view>, 6> units{
      {{1, "s sec secs second seconds sek sekunden secondes"},
       {1e3, "ms msec msecs msek millis millisecond milliseconds millisekunden millisecondes"},
       {1e6, "us \u00B5s \u03BCs usec \u00B5sec micros microsecond microseconds mikrosekunden"},
       {1e9, "ns nsec nanosecond nanoseconds"},
       {1 / 60.0, "min mins minute minutes minuten"},
       {1 / 3600.0, "h hr hour hours stunden"}}};
  for (const auto& [per_second, names] : units) {
    if (is_among(word, names)) return per_second;
  }
  return kUnknownUnit;
}

/// Whether a word is a unit below a second. Unlike s, h and min, such a word is never the name of a
/// column.
bool is_subsecond_unit(const std::string& word) { return per_second_of(word) > 1; }

/// Splits a label into lowercase words. "time_ms", "Time (ms)" and "timeMs" all give time and ms.
Cells name_parts(std::string_view cell) {
  Cells parts = words(lowercase(cell), " \t\n_-./()[]{}<>:,;'\"=");
  for (const std::string_view stem : {"time", "zeit", "t"}) {  // timeMs
    if (parts.empty() || !parts[0].starts_with(stem)) continue;
    const std::string rest = parts[0].substr(stem.size());
    if (stem == "t" ? !is_subsecond_unit(rest) : per_second_of(rest) == kUnknownUnit) continue;
    parts[0] = stem;
    parts.insert(parts.begin() + 1, rest);
  }
  return parts;
}

bool has_bracket(std::string_view label) {
  return label.find_first_of("([{/") != std::string_view::npos;
}

/// Returns the units per second that a label names, or nothing if it names no unit. Returns
/// kUnknownUnit if the label seems to have a unit that cannot be used, such as "step" or "10 ms".
std::optional<double> unit_in_label(std::string_view label) {
  const Cells parts = name_parts(label);
  const auto is_number = [](const std::string& part) { return parse_cell(part).has_value(); };
  for (const std::string& part : parts) {
    if (per_second_of(part) == kUnknownUnit) continue;
    return std::ranges::any_of(parts, is_number) ? kUnknownUnit : per_second_of(part);  // "10 ms"
  }
  const bool counts = !parts.empty() && is_among(parts[0], kCounters);
  if (counts || has_bracket(label) || (names_time(label) && parts.size() > 1)) return kUnknownUnit;
  return std::nullopt;
}

/// Finds the unit in a title or comment, such as "input of trial 3, time in ms" or "units: ms".
std::optional<double> unit_in_sentence(std::string_view text) {
  const Cells parts = name_parts(text);
  for (size_t at = 0; at < parts.size(); ++at) {
    if (!is_among(parts[at], kTimeWords) && !is_among(parts[at], "unit units")) continue;
    size_t next = at + 1;
    while (next < parts.size() && is_among(parts[next], "in en is are given column axis unit"))
      ++next;
    if (next == parts.size() || per_second_of(parts[next]) == kUnknownUnit) continue;
    if (next > at + 1 || is_subsecond_unit(parts[next])) return per_second_of(parts[next]);
  }
  return std::nullopt;
}

/// Refuses a header whose time column is not the first. A title such as "input over time" passes.
void require_time_first(const Heading& heading, const std::string& name) {
  const Cells& labels = heading.labels;
  if (!heading.fits || !heading.is_last || names_time(labels[0])) return;
  const auto time = std::ranges::find_if(labels, names_time);
  if (time == labels.end() || is_among(lowercase(*(time - 1)), "over in of with against vs"))
    return;
  refuse_file(name, heading.line.number, "the time must be the first column; move it there");
}

}  // namespace

bool names_time(std::string_view cell) {
  const Cells parts = name_parts(cell);
  return !parts.empty() && is_among(parts[0], kTimeWords);
}

Cells loose_labels(std::string_view line) {
  Cells labels = words(line, ",;\t");
  if (labels.size() > 1) return labels;
  labels.clear();
  bool goes_on = false;
  for (const std::string& word : cells_of(line, ' ')) {
    const bool joins = word == "in" || word == "/";
    const bool is_unit = word.find_first_of("([{") == 0 || is_subsecond_unit(word);
    if (!labels.empty() && (goes_on || joins || is_unit) && !is_subsecond_unit(labels.back())) {
      labels.back() += ' ' + word;
    } else {
      labels.push_back(word);
    }
    goes_on = joins;
  }
  return labels;
}

std::optional<double> time_unit_of(const Heading& heading, const std::string& name) {
  if (heading.labels.empty()) return std::nullopt;
  require_time_first(heading, name);
  const std::string& label = heading.labels[0];
  const Cells parts = name_parts(label);
  const bool is_header = heading.fits && heading.is_last && !heading.line.is_comment;
  const bool is_short = !parts.empty() && parts.size() <= 3 && is_subsecond_unit(parts.back());
  const bool is_time = names_time(label) && (heading.fits || has_bracket(label));
  if (!is_header && !is_time && !(is_short && unit_in_label(label) != kUnknownUnit))
    return unit_in_sentence(heading.line.text);

  const std::optional<double> unit = unit_in_label(label);
  if (unit == kUnknownUnit) {
    refuse_file(name, heading.line.number,
                fmt::format("the unit in '{}' is not known; write s, ms or us, as in time (ms)",
                            excerpt(label)));
  }
  return unit ? unit : unit_in_sentence(heading.line.text);
}

double in_seconds(double time, double per_second) {
  if (per_second <= 1) return time * std::round(1 / per_second);
  const Cells parts = split(fmt::format("{}", time), "e");
  const long exponent =
      (parts.size() > 1 ? std::stol(parts[1]) : 0) - std::lround(std::log10(per_second));
  return parse_cell(fmt::format("{}e{}", parts[0], exponent)).value();
}

}  // namespace tightrope

// Finds the unit of time in the headings of an input signal's table, whose first column is time.
#pragma once

#include "readers/table_lines.hpp"

namespace tightrope {

/// Whether a header's cell is "t", "time (ms)" or the like.
bool names_time(std::string_view cell);

/// A line above the numbers: a title, a comment, a header or a row of units.
struct Heading {
  Line line;
  Cells labels;          // without the label of an index column
  bool fits = false;     // the line has one label for each column
  bool is_last = false;  // the line is directly above the numbers
};

/// Splits a heading into labels without knowing its separator, which may differ from that of the
/// rows. "time (ms)" stays one label.
Cells loose_labels(std::string_view line);

/// Returns the units per second (1000 for ms) if the heading names a unit of time. Throws
/// InputError, naming the file `name`, if the unit is unknown or time is not the first column.
std::optional<double> time_unit_of(const Heading& heading, const std::string& name);

/// Converts a time to seconds. Units below a second shift the decimal exponent, so that 0.3 ms
/// gives exactly the same double as 0.0003 s; a division could round differently.
double in_seconds(double time, double per_second);

}  // namespace tightrope

#pragma once

#include "readers/table_lines.hpp"

// The unit of an input table's first column.

namespace tightrope {

/// Whether a header's cell is "t", "time (ms)" or the like.
bool names_time(std::string_view cell);

/// A line above the numbers: a title, a comment, a header or a row of units.
struct Heading {
  Line line;
  Cells labels;          // without that of an index
  bool fits = false;     // it has a label for each column
  bool is_last = false;  // the numbers follow it
};

/// The labels of a line that may use other separators than the rows do. "time (ms)" is one label.
Cells loose_labels(std::string_view line);

/// How many of the unit that a heading names go into a second, if it names one. Refuses a unit that
/// is not known, and a time that is not the first column.
std::optional<double> time_unit_of(const Heading& heading, const std::string& name);

/// 0.3 ms gives the very number that 0.0003 s does, which a division would not.
double in_seconds(double time, double per_second);

}  // namespace tightrope

#pragma once

#include "readers/table_lines.hpp"

// What the cells of a text table hold.

namespace tightrope {

/// With a point or a comma for decimals.
std::optional<double> number_in(std::string cell);

/// Empty, or a word for a missing value.
bool is_missing(const std::string& cell);

/// A number, or a mistyped one.
bool starts_as_number(const std::string& cell);

/// 0, 1, 2, ... or 1, 2, 3, ...
bool counts_up(std::span<const std::string> cells);

/// Reads a table's numbers, and sees to it that their decimal marks leave no doubt.
class CellReader {
 public:
  CellReader(const std::string& name, char separator) : name_(name), separator_(separator) {}

  /// Refuses all but a finite number.
  double read(const std::string& cell, size_t line, size_t column);

  /// For after the last cell.
  void check_marks() const;

 private:
  struct Mark {
    size_t line = 0;  // of the first cell that has it
    std::string cell;
    bool may_part_thousands = true;  // in every such cell, as in 1.234
  };

  const std::string& name_;
  char separator_;
  Mark point_;
  Mark comma_;
  bool has_unmarked_ = false;
};

}  // namespace tightrope

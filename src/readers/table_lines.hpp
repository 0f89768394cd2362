// Splits a text table into lines, detects its separator, and splits the lines into cells.
#pragma once

#include "config/text.hpp"
#include "readers/user_file.hpp"

namespace tightrope {

using Cells = std::vector<std::string>;

/// One line of a table. `text` points into the file's text, which must outlive the line.
struct Line {
  size_t number = 0;        // in the file, counted from 1
  std::string_view text;    // without a leading comment marker or a trailing comment
  bool is_comment = false;  // the line starts with #, % or //
};

/// Returns the lines that hold more than blanks and separators. A quoted label with line breaks in
/// it stays within one Line.
std::vector<Line> filled_lines(std::string_view text);

/// Returns '\t', ';', ',', or ' ' for any run of blanks. The last lines decide, because they hold
/// numbers and no header. `expected` settles whether "1,5" is one number or two.
char find_separator(std::span<const Line> lines, const Expected& expected);

/// Splits a line at the separators outside double quotes. The cells are trimmed and unquoted.
Cells cells_of(std::string_view line, char separator);

}  // namespace tightrope

#pragma once

#include "config/text.hpp"
#include "readers/user_file.hpp"

// How the lines of a text table fall into cells.

namespace tightrope {

using Cells = std::vector<std::string>;

struct Line {
  size_t number = 0;
  std::string_view text;  // without a comment's mark, or a comment after it
  bool is_comment = false;
};

/// The lines that hold more than blanks and separators. A quoted label may span a few of them.
std::vector<Line> filled_lines(std::string_view text);

/// Tab, ';', ',', or ' ' for any blanks. It is judged by the last lines, which hold numbers.
char find_separator(std::span<const Line> lines, const Expected& expected);

/// Without their quotes.
Cells cells_of(std::string_view line, char separator);

}  // namespace tightrope

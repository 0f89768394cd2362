// Parses text tables as spreadsheets, pandas, R and people write them. It tells titles, headers and
// an index column from the numbers, and refuses a table that is ambiguous.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/text.hpp"
#include "readers/table_cells.hpp"
#include "readers/table_time.hpp"

namespace tightrope {
namespace {

size_t leading_empty(const Cells& cells) {
  return std::ranges::find_if_not(cells, &std::string::empty) - cells.begin();
}

class TableReader {
 public:
  TableReader(std::string_view text, const std::string& name, const Expected& expected)
      : name_(name),
        expected_(expected),
        lines_(filled_lines(text)),
        separator_(find_separator(lines_, expected)) {}

  Matrix read() {
    find_rows();
    if (has_numbered_header()) {
      above_.push_back(rows_[0]);
      rows_.erase(rows_.begin());
      measure_width();
    }
    skipped_ = has_index() ? 1 : 0;
    if (width_ <= skipped_) refuse(rows_[0], "holds no numbers");
    if (rows_.size() * (width_ - skipped_) > kMaxNumbers)
      refuse(rows_[0], fmt::format("has over the limit of {} numbers", kMaxNumbers));
    return read_numbers();
  }

 private:
  [[noreturn]] void refuse(const Line& line, const std::string& reason) const {
    refuse_file(name_, line.number, reason);
  }

  bool is_signal() const { return expected_.role == Role::signal; }

  /// Returns a line's cells without the empty ones that spreadsheets add on either side of a table.
  Cells cells_in(const Line& line) const {
    Cells cells = cells_of(line.text, separator_);
    cells.erase(cells.begin(),
                cells.begin() + static_cast<ptrdiff_t>(std::min(margin_, leading_empty(cells))));
    while (cells.size() > width_ && cells.back().empty()) cells.pop_back();
    return cells;
  }

  Cells labels_in(const Line& line) const {
    return line.is_comment || separator_ == ' ' ? loose_labels(line.text) : cells_in(line);
  }

  std::string first_cell(const Line& line) const {
    const Cells cells = cells_in(line);
    return cells.empty() ? "" : cells[0];
  }

  // Sorts the lines into headings (`above_`) and rows. The rows begin at the first line that could
  // be one, so that a faulty first row is reported and not skipped as a header.
  void find_rows() {
    const auto last = std::find_if(lines_.rbegin(), lines_.rend(),
                                   [](const Line& line) { return !line.is_comment; });
    if (last == lines_.rend()) refuse_file(name_, 0, "holds no numbers");
    margin_ = leading_empty(cells_of(last->text, separator_));
    for (auto line = lines_.begin(); line != lines_.end() && margin_ > 0; ++line) {
      const Cells cells = cells_of(line->text, separator_);
      if (!line->is_comment && std::ranges::any_of(cells, starts_as_number))
        margin_ = std::min(margin_, leading_empty(cells));
    }
    const Cells sample = cells_in(*last);
    last_width_ = sample.size();
    named_rows_ = sample.size() > 1 && is_name(sample[0]) && number_in(sample[1]);
    for (const Line& line : lines_) {
      if (rows_.empty() && (line.is_comment || !could_be_row(line))) {
        above_.push_back(line);
      } else if (!line.is_comment) {
        rows_.push_back(line);
      }
    }
    if (rows_.empty()) refuse(*last, "holds no numbers");
    measure_width();
  }

  void measure_width() {
    width_ = 0;
    width_ = cells_in(rows_[0]).size();
    // The first row may end in empty cells, which is a fault of that row.
    if (cells_of(rows_[0].text, separator_).size() >= margin_ + last_width_)
      width_ = std::max(width_, last_width_);
  }

  static bool is_name(const std::string& cell) {
    return !starts_as_number(cell) && !is_missing(cell);
  }

  bool could_be_row(const Line& line) const {
    const Cells cells = cells_in(line);
    if (cells.empty()) {  // a missing first value, unless a header follows
      return last_width_ == 1 && &line != &lines_.back() &&
             starts_as_number(first_cell(*(&line + 1)));
    }
    // pandas writes headers such as ",0,1" and "time,0,1".
    const bool numbered = counts_up(std::span(cells).subspan(1));
    if (numbered && (cells[0].empty() || (is_name(cells[0]) && !named_rows_))) return false;
    if (std::ranges::none_of(cells, is_name)) return true;
    const auto is_number = [](const std::string& word) { return number_in(word).has_value(); };
    const Cells parts = words(line.text, " \t,;\"'");
    if (std::ranges::all_of(parts, is_number)) return true;
    if (last_width_ == 1 && parts.size() == 2) {  // as "about 0.1" and "0.1 mV", unlike "Trial 3"
      return is_number(parts[0]) ||
             (is_number(parts[1]) && parts[1].find('.') != std::string::npos);
    }
    const auto numbers = static_cast<size_t>(std::ranges::count_if(cells, starts_as_number));
    return cells.size() == last_width_ && 2 * numbers >= last_width_;
  }

  bool has_header() const {
    if (above_.empty() || above_.back().is_comment) return false;
    const Cells labels = cells_in(above_.back());
    return labels.size() >= width_ && !labels.back().empty();
  }

  // pandas labels unnamed columns 0, 1, 2, ..., and such a header looks like a row of numbers.
  bool has_numbered_header() const {
    const Cells first = cells_in(rows_[0]);
    if (rows_.size() < 2 || !counts_up(first) || first == Cells{"1"}) return false;
    const Cells second = cells_in(rows_[1]);
    if (second.size() == first.size() + 1 && second[0] == first[0] && first[0] == "0")
      return true;  // a printed data frame, whose rows have an index
    if (expected_.role == Role::square) return rows_.size() == width_ + 1;
    if (expected_.rows > 0) return rows_.size() == expected_.rows + 1;
    if (has_header()) return false;
    const auto all_have_marks = [&](const Line& row) {
      return std::ranges::all_of(cells_in(row), [](const std::string& cell) {
        return cell.find_first_of(".,eEdD") != std::string::npos;
      });
    };
    if (!std::all_of(rows_.begin() + 1, rows_.end(), all_have_marks)) return false;
    if (is_signal() && number_in(first_cell(rows_[1])) <= number_in(first[0])) return true;
    refuse(rows_[0],
           "may be a header of column numbers or a row; remove it if it is a header, and else "
           "write its numbers with a point");
  }

  // Whether the first column holds row names or row numbers, and no data.
  bool has_index() const {
    const Cells header =
        above_.empty() || above_.back().is_comment ? Cells() : labels_in(above_.back());
    const std::string title = header.size() == width_ && width_ > 0 ? lowercase(header[0]) : "-";
    if (is_signal() && names_time(title)) return false;
    if (named_rows_) return is_name(first_cell(rows_[0]));
    if (width_ < 2) return false;

    Cells column;
    for (const Line& row : rows_) {
      column.push_back(first_cell(row));
      if (column.back().find_first_not_of("0123456789") != std::string::npos)
        return !is_signal() && title.empty();
    }
    const size_t wanted = expected_.role == Role::square ? rows_.size() : expected_.columns;
    const bool is_titled = title.empty() || title == "index" || title == "unnamed: 0" ||
                           title == "id" || title == "neuron";
    if (is_titled) return !is_signal() || counts_up(column) || width_ != wanted;
    if (!counts_up(column) || width_ != wanted + 1) return false;
    // R leaves the index without a label. In a signal, 0, 1, 2, ... could also be the time.
    if (header.size() + 1 == width_) return true;
    return is_signal() ? header.size() > 1 && names_time(header[1]) : rows_.size() > 1;
  }

  double read_time_unit() const {
    double per_second = 1;
    for (const Line& line : above_) {
      Cells labels = labels_in(line);
      if (labels.size() == width_ && skipped_ > 0) labels.erase(labels.begin());
      while (!labels.empty() && labels.back().empty()) labels.pop_back();
      const bool fits = labels.size() == width_ - skipped_;
      per_second =
          time_unit_of({line, labels, fits, &line == &above_.back()}, name_).value_or(per_second);
    }
    return per_second;
  }

  Matrix read_numbers() const {
    const double per_second = is_signal() ? read_time_unit() : 1;
    CellReader reader(name_, separator_);
    Matrix table(rows_.size(), width_ - skipped_);
    for (size_t i = 0; i < rows_.size(); ++i) {
      const Line& row = rows_[i];
      const Cells cells = cells_in(row);
      if (cells.size() != width_) {
        refuse(row, fmt::format("has {} cells and line {} has {}; make the rows equally long",
                                cells.size(), rows_[0].number, width_));
      }
      for (size_t j = skipped_; j < width_; ++j)
        table(i, j - skipped_) = reader.read(cells[j], row.number, margin_ + j + 1);
      if (!is_signal()) continue;
      table(i, 0) = in_seconds(table(i, 0), per_second);
      if (i > 0 && table(i, 0) < table(i - 1, 0))
        refuse(row, "time runs backwards; sort the rows by their first column");
    }
    reader.check_marks();
    return table;
  }

  const std::string& name_;
  Expected expected_;
  std::vector<Line> lines_;
  char separator_;
  std::vector<Line> above_;  // titles, comments and headers before the first row
  std::vector<Line> rows_;
  size_t margin_ = 0;        // empty columns on the left
  size_t width_ = 0;         // cells per row, including an index column
  size_t last_width_ = 0;    // cells in the last row
  bool named_rows_ = false;  // the last row starts with a name
  size_t skipped_ = 0;       // 1 if the first column is an index, and otherwise 0
};

}  // namespace

Matrix parse_text_table(std::string_view text, const std::string& name, const Expected& expected) {
  return TableReader(text, name, expected).read();
}

}  // namespace tightrope

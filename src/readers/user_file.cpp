// Implements `read_table`, which detects a file's format, calls its parser and checks the numbers.
#include "readers/user_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/crc.hpp>
#include <cmath>
#include <utility>

#include "config/text.hpp"
#include "core/errors.hpp"

namespace tightrope {
namespace {

constexpr size_t kMaxLines = 20'000'000;
constexpr size_t kMaxLineBytes = 1'000'000;

// Split into lines and cells, a text takes many times its own size in memory, so the limits are
// checked before splitting.
void check_lines(std::string_view text, const std::string& name) {
  for (size_t line = 1; !text.empty(); ++line) {
    if (line > kMaxLines)
      refuse_file(name, 0, fmt::format("has over the limit of {} lines; use .npy", kMaxLines));
    if (take_line(text).size() > kMaxLineBytes) {
      refuse_file(name, line,
                  fmt::format("is longer than the limit of {} bytes; use .npy", kMaxLineBytes));
    }
  }
}

/// Replaces the full-width characters U+FF01 to U+FF5E by ASCII. East Asian keyboards type digits
/// and signs in these forms.
std::string with_narrow_letters(std::string text) {
  const auto byte = [&](size_t at) { return static_cast<unsigned char>(text[at]); };
  size_t kept = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const bool is_high = byte(at) == 0xEF && at + 2 < text.size();
    const int code = is_high ? 0xF000 + byte(at + 1) % 64 * 64 + byte(at + 2) % 64 : 0;
    const bool is_wide = code >= 0xFF01 && code <= 0xFF5E;
    text[kept++] = is_wide ? static_cast<char>(code - 0xFF01 + '!') : text[at];
    if (is_wide) at += 2;
  }
  text.resize(kept);
  return text;
}

/// Converts a dense matrix to the layout of Role::sparse.
Matrix as_sparse(const Matrix& dense, const std::string& name) {
  const size_t filled = dense.values().size() - std::ranges::count(dense.values(), 0.0);
  if (3 * filled > kMaxNumbers)
    refuse_file(name, 0, fmt::format("has over the limit of {} entries", kMaxNumbers / 3));
  Matrix entries(1 + filled, 3);
  size_t count = 0;
  const auto append = [&](size_t i, size_t j, double value) {
    std::ranges::copy(std::array{static_cast<double>(i), static_cast<double>(j), value},
                      entries.row(count++).begin());
  };
  append(dense.rows(), dense.columns(), 0);
  for (size_t i = 0; i < dense.rows(); ++i) {
    for (size_t j = 0; j < dense.columns(); ++j) {
      if (dense(i, j) != 0) append(i, j, dense(i, j));
    }
  }
  return entries;
}

Matrix as_dense(const Matrix& entries, const std::string& name) {
  if (entries(0, 0) * entries(0, 1) > kMaxNumbers)
    refuse_file(name, 0, fmt::format("has over the limit of {} numbers", kMaxNumbers));
  Matrix dense(static_cast<size_t>(entries(0, 0)), static_cast<size_t>(entries(0, 1)));
  for (size_t k = 1; k < entries.rows(); ++k)
    dense(static_cast<size_t>(entries(k, 0)), static_cast<size_t>(entries(k, 1))) = entries(k, 2);
  return dense;
}

void check_array(const Matrix& array, const std::string& name, Role role) {
  if (array.values().empty()) refuse_file(name, 0, "holds no numbers");
  for (size_t i = 0; i < array.rows(); ++i) {
    for (size_t j = 0; j < array.columns(); ++j) {
      if (!std::isfinite(array(i, j)))
        refuse_file(
            name, 0,
            fmt::format("row {}, column {} is {}; give finite numbers", i + 1, j + 1, array(i, j)));
    }
    if (role == Role::signal && i > 0 && array(i, 0) < array(i - 1, 0)) {
      refuse_file(
          name, 0,
          fmt::format("time runs backwards in row {}; sort the rows by their first column", i + 1));
    }
  }
}

// Checks the layout of Role::sparse. The rows and columns are used as indices, and they may come
// from a result file that has been edited.
void check_entries(const Matrix& entries, const std::string& name) {
  const auto is_below = [](double index, double size) {
    return index >= 0 && index < size && index == std::floor(index);
  };
  bool sound = entries.columns() == 3;
  for (size_t k = 1; sound && k < entries.rows(); ++k) {
    const auto position = [&](size_t at) { return std::pair(entries(at, 0), entries(at, 1)); };
    sound = is_below(entries(k, 0), entries(0, 0)) && is_below(entries(k, 1), entries(0, 1)) &&
            (k == 1 || position(k - 1) < position(k));
  }
  if (!sound) refuse_file(name, 0, "its copy in the result is damaged; give the file again");
}

Matrix parse(UserFile& file, const Expected& expected) {
  const bool sparse = expected.role == Role::sparse;
  if (file.bytes.starts_with("\x93NUMPY"))
    file.array = parse_npy(file.bytes, file.name, file.is_vector);
  if (file.bytes.starts_with("PK\x03\x04"))
    refuse_file(file.name, 0, "is an archive such as .xlsx or .npz; save it as .csv or .npy");
  if (file.bytes.starts_with("MATLAB "))
    refuse_file(file.name, 0,
                "is a MATLAB file; save it with -v7.3, and name the variable as in FILE.mat:/A");
  if (file.bytes.starts_with("\x1F\x8B")) refuse_file(file.name, 0, "is compressed; unpack it");
  if (!file.array) {
    const std::string text = with_narrow_letters(decode_text(file.bytes));
    if (text.find('\0') != std::string::npos)
      refuse_file(file.name, 0, "is no text table, .npy or HDF5 file");
    check_lines(text, file.name);
    if (lowercase(text.substr(0, 1000)).find("%matrixmarket") != std::string::npos) {
      Matrix entries = parse_matrix_market(text, file.name);
      if (sparse) return entries;
      file.array = as_dense(entries, file.name);
    } else {
      file.array = parse_text_table(text, file.name, sparse ? Expected{Role::square} : expected);
    }
  }
  Matrix array = *std::exchange(file.array, std::nullopt);
  if (file.is_vector && array.rows() == expected.columns && expected.columns > 1)
    array = transposed(array);
  if (!sparse) return array;
  check_array(array, file.name, expected.role);
  return as_sparse(array, file.name);
}

}  // namespace

void refuse_file(const std::string& name, size_t line, const std::string& reason) {
  throw InputError(line > 0 ? fmt::format("{}:{}: {}", name, line, reason)
                            : fmt::format("{}: {}", name, reason));
}

std::shared_ptr<const Matrix> read_table(const Value& value, const Expected& expected) {
  UserFile& file = *value.file;
  if (!file.numbers) file.numbers = parse(file, expected);
  file.bytes = std::string();
  const Matrix& numbers = *file.numbers;
  check_array(numbers, file.name, expected.role);
  if (expected.role == Role::sparse) {
    check_entries(numbers, file.name);
    const auto size = static_cast<double>(expected.rows);
    if (numbers(0, 0) != size || numbers(0, 1) != size) {
      value.refuse(fmt::format("is {0} x {1}; give neurons x neurons = {2} x {2}", numbers(0, 0),
                               numbers(0, 1), expected.rows));
    }
  }
  return {value.file, &numbers};
}

uint32_t checksum(const Matrix& numbers) {
  boost::crc_32_type sum;
  sum.process_bytes(numbers.values().data(), numbers.values().size_bytes());
  return sum.checksum();
}

}  // namespace tightrope

// Turns a user's data file (text table, .npy, Matrix Market or HDF5) into a matrix of numbers.
// Models call `read_table`, after FileLoader has given every rank the file's contents.
#pragma once

#include <filesystem>
#include <optional>

#include "tightrope/config/value.hpp"

namespace tightrope {

// These limits on one file bound the memory used, since every rank holds a copy.
constexpr size_t kMaxFileBytes = 500'000'000;
constexpr size_t kMaxNumbers = 50'000'000;

/// A file that a setting names. How its contents are interpreted depends on what the model expects,
/// so the file is parsed by the first `read_table` and not when it is loaded.
struct UserFile {
  std::string name;               // as the user wrote it, for error messages
  std::string bytes;              // the raw contents, released after parsing
  std::optional<Matrix> array;    // replaces `bytes` for a dataset of an HDF5 file
  bool is_vector = false;         // the source array has one axis
  std::optional<Matrix> numbers;  // the parsed table, which the result file also stores
};

/// The kind of table that a model expects from a file.
enum class Role {
  square,  // a square matrix
  rows,    // any table, such as one with a row for each neuron
  signal,  // the first column is time, which is converted to seconds and must not decrease
  sparse,  // returned as (rows, columns, 0), then sorted (row, column, value) with indices from 0
};

/// The kind and shape of the table that a model expects. A count of 0 means that it is not known.
struct Expected {
  Role role = Role::rows;
  size_t columns = 0;
  size_t rows = 0;
};

/// Returns the numbers of `value.file`, which must be set. All are finite. The first call parses
/// the file, and later calls return the same numbers. The expected counts resolve ambiguities, such
/// as whether the first column is an index; the caller must check the shape, except for
/// Role::sparse. Not collective. Throws InputError.
std::shared_ptr<const Matrix> read_table(const Value& value, const Expected& expected);

/// The CRC-32 of the numbers, by which a resumed run notices that a file has changed.
uint32_t checksum(const Matrix& numbers);

// The parsers of the formats. They throw an InputError that starts with `name`. `is_vector` is set
// to whether the array has one axis; such an array is returned as one column.

Matrix parse_text_table(std::string_view text, const std::string& name, const Expected& expected);
Matrix parse_npy(std::string_view bytes, const std::string& name, bool& is_vector);
Matrix parse_matrix_market(std::string_view text, const std::string& name);  // as Role::sparse

/// Reads a dataset of up to two axes on the calling rank alone. Throws an InputError that names
/// `value`, the setting that gave the path.
Matrix read_hdf5_array(const std::filesystem::path& path, const std::string& dataset,
                       const Value& value, bool& is_vector);

/// Throws the InputError "name:line: reason", or "name: reason" if `line` is 0.
[[noreturn]] void refuse_file(const std::string& name, size_t line, const std::string& reason);

}  // namespace tightrope

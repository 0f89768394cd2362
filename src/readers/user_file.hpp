#pragma once

#include <filesystem>
#include <optional>

#include "tightrope/config/value.hpp"

namespace tightrope {

constexpr size_t kMaxFileBytes = 500'000'000;
constexpr size_t kMaxNumbers = 50'000'000;

/// A file that a key names. What it means can depend on what it is for, so it is parsed when read.
struct UserFile {
  std::string name;
  std::string bytes;
  std::optional<Matrix> array;    // in their place, for a dataset of an HDF5 file
  bool is_vector = false;         // that dataset has one axis
  std::optional<Matrix> numbers;  // what was read, which is what a result stores
};

enum class Role {
  square,
  rows,
  signal,  // the first column is time, which is turned into seconds and never falls
  sparse,  // a first row of (rows, columns, 0), and then (row, column, value) in order, from 0
};

/// What a file is for. A count that is not known is 0.
struct Expected {
  Role role = Role::rows;
  size_t columns = 0;
  size_t rows = 0;
};

/// The numbers of the value's file, all finite. The counts settle doubts, and are checked only for
/// sparse matrices. Throws InputError.
std::shared_ptr<const Matrix> read_table(const Value& value, const Expected& expected);

uint32_t checksum(const Matrix& numbers);

// The readers of each format. Their errors start with `name`.

Matrix parse_text_table(std::string_view text, const std::string& name, const Expected& expected);
Matrix parse_npy(std::string_view bytes, const std::string& name, bool& is_vector);
Matrix parse_matrix_market(std::string_view text, const std::string& name);  // as Role::sparse

/// Reads on this rank alone. Its errors are refusals of `value`, the setting that names the file.
Matrix read_hdf5_array(const std::filesystem::path& path, const std::string& dataset,
                       const Value& value, bool& is_vector);

[[noreturn]] void refuse_file(const std::string& name, size_t line, const std::string& reason);

}  // namespace tightrope

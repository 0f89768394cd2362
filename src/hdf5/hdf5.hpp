#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "parallel/communicator.hpp"

// What Tightrope needs of parallel HDF5. Every call that changes a file is collective.

namespace tightrope::hdf5 {

/// Owns an HDF5 identifier.
class Handle {
 public:
  explicit Handle(int64_t id);  // throws if the call that made it failed
  ~Handle();
  Handle(Handle&& other) noexcept;

  operator int64_t() const { return id_; }
  void close();

 private:
  int64_t id_;
};

using Attribute = std::variant<double, uint64_t, std::string>;

/// A group or a dataset.
class Object {
 public:
  Object(Handle handle, const Communicator& communicator)
      : handle_(std::move(handle)), communicator_(communicator) {}

  /// Creates or replaces an attribute.
  void set(const std::string& name, const Attribute& value) const;
  void set_enum(const std::string& name, std::span<const char* const> members, uint8_t value) const;

 protected:
  Handle handle_;
  Communicator communicator_;
};

/// Rows that are appended as a run goes: numbers, or vectors of `columns` numbers.
struct Layout {
  std::string units;
  std::optional<size_t> columns;
  size_t expected_rows = 0;  // sets the size of the chunks
};

/// T is float, double, uint32_t or uint64_t.
template <class T>
class Dataset : public Object {
 public:
  Dataset(Handle handle, const Communicator& communicator, std::optional<size_t> columns)
      : Object(std::move(handle), communicator), columns_(columns) {}

  size_t rows() const { return rows_; }
  void grow(size_t rows);

  /// Each rank writes its own rectangle, which may be empty.
  void write(Range rows, Range columns, const T* values) const;

  /// Appends rows that all ranks hold. Each writes a share.
  void append(std::span<const T> values);

 private:
  std::optional<size_t> columns_;
  size_t rows_ = 0;
};

class Group : public Object {
 public:
  using Object::Object;

  /// Opens the group, creating it if need be.
  Group group(const std::string& name) const;

  template <class T>
  Dataset<T> dataset(const std::string& name, const Layout& layout) const;

  /// A whole dataset from values that all ranks hold.
  template <class T>
  void store(const std::string& name, const std::string& units, const std::vector<T>& values,
             std::optional<size_t> columns = {}) const {
    dataset<T>(name, {units, columns, values.size() / columns.value_or(1)}).append(values);
  }
};

/// A new file that all ranks write through MPI-IO. Unless it is closed, it is removed again.
class File : public Group {
 public:
  File(const std::filesystem::path& path, const Communicator& communicator);
  ~File();
  File(File&& other) noexcept;

  /// Everything made from the file must be gone by now.
  void close();

 private:
  std::filesystem::path unfinished_;
};

// For one rank alone.
std::string version();

bool is_hdf5(const std::filesystem::path& path);

/// Takes no lock, since Tightrope never changes a file that has its name.
class Reader {
 public:
  explicit Reader(const std::filesystem::path& path);

  /// Attributes of the root, or of another object.
  bool has_attribute(const std::string& name, const std::string& object = ".") const;
  std::string text(const std::string& name) const;
  uint64_t count(const std::string& name, const std::string& object = ".") const;

  bool has_dataset(const std::string& path) const;
  std::vector<size_t> shape(const std::string& path) const;

  /// A rectangle of a dataset with up to two axes. Any real type is converted to T.
  template <class T>
  void read(const std::string& path, Range rows, Range columns, T* values) const;

 private:
  Handle file_;
};

}  // namespace tightrope::hdf5

// Implements FileLoader: rank 0 reads each file into a message, which every rank unpacks.
#include "readers/file_loader.hpp"

#include <fmt/format.h>

#include <cstring>

#include "config/formula.hpp"
#include "config/text.hpp"
#include "core/errors.hpp"
#include "hdf5/hdf5.hpp"

namespace tightrope {
namespace {

namespace fs = std::filesystem;

// The first character of rank 0's message says what follows.
constexpr char kBytes = 'b';   // a file's bytes, not yet parsed
constexpr char kArray = 'a';   // an HDF5 dataset
constexpr char kVector = 'v';  // an HDF5 dataset with one axis
constexpr char kStored = 's';  // numbers from a result file, which were parsed by the earlier run

bool could_name_file(const Value& value, const Keys& keys) {
  const auto key = std::ranges::find(keys, value.key, &Key::name);
  if (key == keys.end() || !key->takes_file || value.is(key->fallback)) return false;
  return std::ranges::count(words(key->choices), lowercase(value.text)) == 0 &&
         value.text.find_first_not_of("0123456789+-.eE,;[] \t") != std::string::npos;
}

/// Builds the message for a dataset: the kind, a line with the shape, and the numbers as bytes.
std::string read_dataset(const fs::path& path, const std::string& dataset, const Value& value,
                         char kind) {
  bool is_vector = false;
  const Matrix array = read_hdf5_array(path, dataset, value, is_vector);
  const VectorView numbers = array.values();
  return fmt::format("{}{} {}\n", is_vector ? kVector : kind, array.rows(), array.columns())
      .append(reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes());
}

/// Runs on rank 0. Returns the message for the file that the value names, or "" if the value's text
/// is not a path.
std::string load(const Value& value) {
  std::error_code ignored;
  const fs::path source = value.origin.substr(0, value.origin.rfind(':'));
  if (fs::is_regular_file(source, ignored) && hdf5::is_hdf5(source) &&
      hdf5::Reader(source).has_dataset("files/" + value.key)) {
    return read_dataset(source, "files/" + value.key, value, kStored);
  }
  const size_t colon = value.text.rfind(':', value.text.find(":/"));
  for (const fs::path& folder : {source.parent_path(), fs::path()}) {
    for (const size_t end : {std::string::npos, colon}) {
      const fs::path path = folder / value.text.substr(0, end);
      if (!fs::exists(path, ignored)) continue;
      if (fs::is_regular_file(path, ignored) && hdf5::is_hdf5(path)) {
        return read_dataset(path, end == std::string::npos ? "" : value.text.substr(end + 1), value,
                            kArray);
      }
      const bool names_own_format = path.extension() == ".mat" || path.extension() == ".npz";
      if (end != std::string::npos && !names_own_format)
        value.refuse("is no HDF5 file, or a damaged one; only those hold named datasets");
      return kBytes + read_file(path, kMaxFileBytes);
    }
  }
  const FormulaResult formula = evaluate_formula(value.text);
  if (formula.problem.empty() && formula.rest.empty()) return "";
  const std::string ending = fs::path(value.text).extension();
  const bool has_ending = ending.size() > 1 &&
                          std::isalpha(static_cast<unsigned char>(ending[1])) != 0 &&
                          !parse_cell("1" + ending);
  if (has_ending || (value.text.find('/') != std::string::npos && !value.is_numeric()))
    value.refuse("no such file; check the path");
  return "";
}

std::shared_ptr<UserFile> unpack_file(std::string message, const Value& value) {
  if (message.empty()) return nullptr;
  auto file = std::make_shared<UserFile>();
  file->name = value.text;
  const char kind = message[0];
  message.erase(0, 1);
  if (kind == kBytes) {
    file->bytes = std::move(message);
    return file;
  }
  std::string_view rest = message;
  const auto shape = words(take_line(rest));
  Matrix array(std::stoull(shape[0]), std::stoull(shape[1]));
  if (!rest.empty()) std::memcpy(array.data(), rest.data(), rest.size());
  (kind == kStored ? file->numbers : file->array) = std::move(array);
  file->is_vector = kind == kVector;
  return file;
}

}  // namespace

void FileLoader::attach(Values& values, const Keys& keys) {
  for (Value& value : values) {
    if (!could_name_file(value, keys) || &value != find_last(values, value.key)) continue;
    const auto [entry, is_new] =
        loaded_.try_emplace(value.key + '=' + value.text + '@' + value.origin);
    if (is_new)
      entry->second = unpack_file(communicator_.on_root([&] { return load(value); }), value);
    value.file = entry->second;
  }
}

}  // namespace tightrope

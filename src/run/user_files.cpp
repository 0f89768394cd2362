#include "run/user_files.hpp"

#include <fmt/format.h>

#include <cstring>

#include "config/formula.hpp"
#include "config/text.hpp"
#include "core/errors.hpp"
#include "hdf5/hdf5.hpp"

namespace tightrope {
namespace {

namespace fs = std::filesystem;

// The first character of what rank 0 sends.
constexpr char kBytes = 'b';
constexpr char kArray = 'a';
constexpr char kVector = 'v';
constexpr char kStored = 's';

bool could_name_file(const Value& value) {
  constexpr std::array keys{"system-matrix", "kernels", "input", "fast-weights", "slow-weights"};
  constexpr std::array choices{"auto",   "plus-minus", "sparse",
                               "random", "positive",   "constant",
                               "pulses", "sines",      "ornstein-uhlenbeck"};
  return std::ranges::count(keys, value.key) > 0 &&
         std::ranges::count(choices, lowercase(value.text)) == 0 &&
         value.text.find_first_not_of("0123456789+-.eE,;[] \t") != std::string::npos;
}

std::string read_dataset(const fs::path& path, const std::string& dataset, const Value& value,
                         char kind) try {
  const hdf5::Reader file(path);
  if (dataset.empty() || !file.has_dataset(dataset))
    value.refuse(fmt::format("name a dataset that this HDF5 file holds, as in {}:/name",
                             path.filename().string()));
  std::vector<size_t> shape = file.shape(dataset);
  if (shape.size() > 2) value.refuse(fmt::format("has {} axes; give one or two", shape.size()));
  if (shape.size() == 1) kind = kVector;
  shape.resize(2, 1);
  if (static_cast<double>(shape[0]) * static_cast<double>(shape[1]) > kMaxNumbers + 3)
    value.refuse(fmt::format("has over the limit of {} numbers", kMaxNumbers));
  Matrix array(shape[0], shape[1]);
  file.read(dataset, {0, shape[0]}, {0, shape[1]}, array.data());
  if (file.has_attribute("MATLAB_empty", dataset)) value.refuse("is empty");
  // MATLAB stores text and objects as whole numbers, and marks them. It marks logicals with a 1.
  const bool is_text = file.has_attribute("MATLAB_int_decode", dataset) &&
                       file.count("MATLAB_int_decode", dataset) != 1;
  if (is_text || file.has_attribute("MATLAB_object_decode", dataset))
    value.refuse("is text or an object such as a table; save a numeric array");
  if (file.has_attribute("MATLAB_class", dataset))
    array = transposed(array);  // MATLAB stores by columns
  const VectorView numbers = array.values();
  return fmt::format("{}{} {}\n", kind, array.rows(), array.columns())
      .append(reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes());
} catch (const InputError&) {
  throw;
} catch (const std::runtime_error& error) {
  value.refuse(fmt::format("is damaged, or holds no real numbers ({})", error.what()));
}

/// Nothing if the text is no path.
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

void UserFiles::attach(Values& values) {
  for (Value& value : values) {
    if (!could_name_file(value) || &value != find_last(values, value.key)) continue;
    const auto [entry, is_new] =
        loaded_.try_emplace(value.key + '=' + value.text + '@' + value.origin);
    if (is_new)
      entry->second = unpack_file(communicator_.on_root([&] { return load(value); }), value);
    value.file = entry->second;
  }
}

}  // namespace tightrope

// Reads a dataset of a user's HDF5 file, which may be a MATLAB file of version 7.3.
#include <fmt/format.h>

#include "core/errors.hpp"
#include "hdf5/hdf5.hpp"
#include "readers/user_file.hpp"

namespace tightrope {

Matrix read_hdf5_array(const std::filesystem::path& path, const std::string& dataset,
                       const Value& value, bool& is_vector) try {
  const hdf5::Reader file(path);
  if (dataset.empty() || !file.has_dataset(dataset))
    value.refuse(fmt::format("name a dataset that this HDF5 file holds, as in {}:/name",
                             path.filename().string()));
  std::vector<size_t> shape = file.shape(dataset);
  if (shape.size() > 2) value.refuse(fmt::format("has {} axes; give one or two", shape.size()));
  is_vector = shape.size() == 1;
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
  return array;
} catch (const InputError&) {
  throw;
} catch (const std::runtime_error& error) {
  value.refuse(fmt::format("is damaged, or holds no real numbers ({})", error.what()));
}

}  // namespace tightrope

// Parses NumPy's .npy format, for real arrays of up to two axes in either byte order.
#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "config/text.hpp"
#include "readers/user_file.hpp"

namespace tightrope {
namespace {

template <class T>
double load_as(const char* bytes) {
  T value{};
  std::memcpy(&value, bytes, sizeof(T));
  return static_cast<double>(value);
}

/// Decodes an IEEE 754 half-precision number.
double load_half(const char* bytes) {
  const auto bits = static_cast<int>(load_as<uint16_t>(bytes));
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  if (exponent == 31) return fraction == 0 ? INFINITY : NAN;
  return (bits >> 15 == 1 ? -1 : 1) *
         std::ldexp(exponent == 0 ? fraction : fraction + 1024, std::max(exponent, 1) - 25);
}

struct NpyType {
  std::string_view code;
  size_t bytes;
  double (*load)(const char*);
};

constexpr std::array<NpyType, 13> kNpyTypes{
    {{"f2", 2, load_half},
     {"f4", 4, load_as<float>},
     {"f8", 8, load_as<double>},
     {sizeof(long double) == 16 ? "f16" : "f8", 16, load_as<long double>},
     {"i1", 1, load_as<int8_t>},
     {"i2", 2, load_as<int16_t>},
     {"i4", 4, load_as<int32_t>},
     {"i8", 8, load_as<int64_t>},
     {"u1", 1, load_as<uint8_t>},
     {"u2", 2, load_as<uint16_t>},
     {"u4", 4, load_as<uint32_t>},
     {"u8", 8, load_as<uint64_t>},
     {"b1", 1, load_as<uint8_t>}}};

/// Returns the text after `key` and its colon in the header, which is a Python dictionary.
std::string_view after_key(std::string_view header, std::string_view key, const std::string& name) {
  const size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos)
    refuse_file(name, 0, fmt::format("is damaged: its header has no {}", key));
  return trim(header.substr(colon + 1));
}

std::vector<size_t> read_shape(std::string_view text, const std::string& name) {
  std::vector<size_t> shape;
  for (const std::string& word : words(text.substr(0, text.find(')')), "(, L")) {
    const double length = parse_cell(word).value_or(-1);
    if (!(length >= 0)) refuse_file(name, 0, "is damaged: its shape cannot be read");
    shape.push_back(static_cast<size_t>(std::min(length, kMaxNumbers + 1.0)));
  }
  if (shape.size() > 2)
    refuse_file(name, 0, fmt::format("has {} axes; give one or two", shape.size()));
  return shape;
}

}  // namespace

Matrix parse_npy(std::string_view bytes, const std::string& name, bool& is_vector) {
  if (bytes.size() < 12) refuse_file(name, 0, "is cut short");
  // The header's length is little-endian and starts at byte 8. It has two bytes in version 1 of the
  // format, and four in later versions.
  const size_t start = bytes[6] == 1 ? 10 : 12;
  size_t length = 0;
  for (size_t at = start; at > 8; --at)
    length = length * 256 + static_cast<unsigned char>(bytes[at - 1]);
  if (bytes.size() < start + length) refuse_file(name, 0, "is cut short");
  const std::string_view header = bytes.substr(start, length);
  const std::string_view data = bytes.substr(start + length);

  const std::string_view quoted = after_key(header, "descr", name);
  const std::string_view code =
      quoted.size() > 2 ? quoted.substr(2, quoted.find_first_of("'\"", 2) - 2) : "";
  const auto* type = std::ranges::find(kNpyTypes, code, &NpyType::code);
  if (type == kNpyTypes.end())
    refuse_file(name, 0, "holds no real numbers; save it with .astype(float)");
  const bool swapped = quoted[1] == (std::endian::native == std::endian::little ? '>' : '<');
  const bool by_columns = after_key(header, "fortran_order", name).starts_with("True");

  std::vector<size_t> shape = read_shape(after_key(header, "shape", name), name);
  is_vector = shape.size() == 1;
  shape.resize(2, 1);
  const size_t count = shape[0] * shape[1];
  if (count > kMaxNumbers)
    refuse_file(name, 0, fmt::format("has over the limit of {} numbers", kMaxNumbers));
  if (data.size() != count * type->bytes)
    refuse_file(name, 0,
                data.size() < count * type->bytes ? "is cut short" : "holds more than one array");

  Matrix array(shape[0], shape[1]);
  for (size_t k = 0; k < count; ++k) {
    std::array<char, 16> item{};
    data.copy(item.data(), type->bytes, k * type->bytes);
    if (swapped) std::reverse(item.data(), item.data() + std::min(type->bytes, item.size()));
    (by_columns ? array(k % shape[0], k / shape[0]) : array.data()[k]) = type->load(item.data());
  }
  return array;
}

}  // namespace tightrope

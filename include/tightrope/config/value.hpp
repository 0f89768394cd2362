#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tightrope/core/matrix.hpp"

namespace tightrope {

/// The largest count: up to here a double holds every whole number.
constexpr uint64_t kMaxCount = uint64_t{1} << 53U;

struct UserFile;

/// The number that a run used for a key, where the key's text says something else.
struct UsedNumber {
  double number = 0;
  bool is_time = false;  // then it is in s
};

/// One `key = text`, and where it was written. Each reader throws an InputError that names both.
struct Value {
  std::string key;
  std::string text;
  std::string origin;  // such as "study.ini:7"; empty for a flag

  std::shared_ptr<UserFile> file;  // that the text names, once it is loaded

  /// The values of those of N, K and J that the text names. Settings fills it in. Without it, the
  /// readers take only plain numbers and no formula.
  std::optional<std::map<char, double>> sizes;

  /// Set when a formula is read, and by `note_used`.
  mutable std::optional<UsedNumber> used;

  bool is_flag() const { return origin.empty(); }
  bool is_users() const { return origin != "default" && !origin.starts_with("preset "); }
  bool is(std::string_view word) const;
  bool is_numeric() const;  // starts as a number or a matrix does

  double number() const;  // finite
  double non_negative() const;
  double positive() const;
  double fraction() const;                                              // 0 to 1
  uint64_t count(uint64_t least = 1, uint64_t most = kMaxCount) const;  // rounds a formula
  bool boolean() const;

  double seconds() const;  // needs a unit; not negative
  double positive_seconds() const;
  std::vector<double> times() const;  // a list of such times
  uint64_t steps(double dt) const;    // a time that is a whole number of steps, at least one

  /// The position of the text among `names`.
  size_t choice(std::span<const std::string_view> names) const;
  size_t choice(std::initializer_list<std::string_view> names) const;

  /// Rows end in ';', and blanks or commas part the entries: "-4.8 -22.4; 40 0".
  Matrix matrix() const;
  Vector vector(size_t size) const;  // `size` numbers, or one that stands for all

  /// Records that the run uses another number than the one that was read, such as a rescaled one.
  /// The summary and --dry-run report it. Call it after the last read.
  void note_used(double number, bool is_time = false) const { used = {number, is_time}; }

  [[noreturn]] void refuse(std::string_view reason) const;
};

/// The first step that starts at or after a time.
uint64_t first_step_at(double seconds, double dt);

/// A time as it would be written in a file, such as "0.1ms".
std::string format_time(double seconds);

}  // namespace tightrope

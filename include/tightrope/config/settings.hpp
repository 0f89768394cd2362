#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tightrope/config/ini.hpp"

namespace tightrope {

/// A flag and INI key, with its default.
struct Key {
  std::string_view name;
  std::string_view fallback;
  std::string_view help;

  /// Whether the value may name a file of numbers, which `read_matrix` then reads. The result
  /// stores those numbers, and a resumed run notices if they have changed.
  bool takes_file = false;

  /// For a key that takes a file: other words that it accepts beside its default, with blanks
  /// between them. They are never taken for the name of a file.
  std::string_view choices;
};

using Keys = std::vector<Key>;

/// The keys of several lists, in order.
Keys join(std::initializer_list<Keys> lists);

class Settings;

/// The value of the symbol N, K or J in a formula, or nothing if the model has no such size.
using SizeReader = std::function<std::optional<size_t>(const Settings& settings, char symbol)>;

/// One value for each key. It notes which were read, since those define the run.
class Settings {
 public:
  /// Refuses a value whose key is not among `keys`.
  Settings(const Keys& keys, const Values& values, SizeReader read_size = {});

  const Value& operator[](std::string_view key) const;

  /// Refuses a flag that nothing has read, so that none is ignored in silence.
  void refuse_unread_flags() const;

  /// Gives a key the value that follows from others, unless the user has set it.
  void derive(std::string_view key, const std::string& text) const;

  Values values_read() const;

  /// The keys that were read, as INI text.
  std::string to_ini(bool with_help = false) const;

 private:
  struct Slot {
    Key key;
    mutable Value value;
    mutable bool read = false;
    mutable char awaited_symbol = 0;  // while its formula waits for that size to be read
  };

  void look_up_sizes(const Slot& slot) const;

  SizeReader read_size_;
  std::vector<Slot> slots_;
};

}  // namespace tightrope

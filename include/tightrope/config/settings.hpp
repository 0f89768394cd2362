// The keys that a model declares, and the settings from which it reads their values.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tightrope/config/ini.hpp"

namespace tightrope {

/// Declares an option, which is both the flag `--name` and a key of INI files. The strings are not
/// copied, so use literals.
struct Key {
  std::string_view name;      // in lower case with hyphens, such as "decoder-leak"
  std::string_view fallback;  // the default, as a user would write it, such as "0.1ms"
  std::string_view help;      // a line for --help

  /// Whether the value may name a file of numbers, which `read_matrix` then reads. The result file
  /// stores those numbers, and a resumed run notices if they have changed.
  bool takes_file = false;

  /// For a key that takes a file: the words that it accepts beside its default, separated by
  /// blanks. These words are never taken for the name of a file.
  std::string_view choices;
};

using Keys = std::vector<Key>;

/// Concatenates lists of keys, as in join({own_keys, system_keys()}).
Keys join(std::initializer_list<Keys> lists);

class Settings;

/// Returns the value of the symbol N, K or J in a formula, or nothing if the model has no such
/// size.
using SizeReader = std::function<std::optional<size_t>(const Settings& settings, char symbol)>;

/// The settings of one run, with a value for every declared key. It records which keys were read,
/// because those define the run and are stored with the result. A model needs only `operator[]`,
/// and should read a key only when the key has an effect.
class Settings {
 public:
  /// Gives each key its last value in `values`, or else its default. Throws InputError for a value
  /// whose key is not among `keys`. Without `read_size`, formulas cannot name N, K or J.
  Settings(const Keys& keys, const Values& values, SizeReader read_size = {});

  /// Returns a key's value, and marks the key as read: settings["tau"].seconds(). The reference
  /// lasts as long as the settings. Throws std::logic_error for a key that was not declared.
  const Value& operator[](std::string_view key) const;

  /// Throws InputError for a command-line flag that nothing has read, so that no flag is silently
  /// ignored. Unread keys from a file are allowed.
  void refuse_unread_flags() const;

  /// Replaces a key's default or preset value with a text that follows from other keys. A value
  /// that the user has set stays. The key must be declared, and not yet read as a formula.
  void derive(std::string_view key, const std::string& text) const;

  /// The values of the keys that have been read so far, in the order of their declaration.
  Values values_read() const;

  /// The keys that were read, as INI text. `with_help` adds each key's help as a comment.
  std::string to_ini(bool with_help = false) const;

 private:
  /// A declared key and its state. Reading a key changes that state, even through a const Settings.
  struct Slot {
    Key key;
    mutable Value value;
    mutable bool read = false;

    /// The symbol whose size is being read for this key's formula, or 0. It detects circular
    /// formulas.
    mutable char awaited_symbol = 0;
  };

  const Slot& slot_of(std::string_view key) const;

  /// Fills in Value::sizes for the symbols that the slot's formula names.
  void look_up_sizes(const Slot& slot) const;

  SizeReader read_size_;
  std::vector<Slot> slots_;
};

}  // namespace tightrope

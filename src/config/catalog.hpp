// The presets and studies that are compiled into the program, and their look-up by name.
#pragma once

#include <span>
#include <string_view>

#include "tightrope/config/ini.hpp"

namespace tightrope {

/// An INI file from jobs/presets or jobs/studies. The first line of its text is its title.
struct BuiltIn {
  std::string_view name;
  std::string_view text;
};

/// All built-in presets and studies. The build generates the definitions of these two functions.
std::span<const BuiltIn> presets();
std::span<const BuiltIn> studies();

/// The entry called `name`, or null.
const BuiltIn* find_built_in(std::span<const BuiltIn> catalog, std::string_view name);

std::vector<std::string_view> names_of(std::span<const BuiltIn> catalog);

/// Replaces `preset = NAME` by that preset's values. They are put first, so the remaining values
/// override them. A preset may name another preset. Throws InputError for an unknown name.
Values expand_preset(Values values);

}  // namespace tightrope

#pragma once

#include <span>
#include <string_view>

#include "tightrope/config/ini.hpp"

namespace tightrope {

/// An INI file of jobs/presets or jobs/studies, compiled in. Its first line is its title.
struct BuiltIn {
  std::string_view name;
  std::string_view text;
};

std::span<const BuiltIn> presets();
std::span<const BuiltIn> studies();

/// The entry called `name`, or null.
const BuiltIn* find_built_in(std::span<const BuiltIn> catalog, std::string_view name);

std::vector<std::string_view> names_of(std::span<const BuiltIn> catalog);

/// Replaces `preset = NAME` by that preset's values, which the others then override.
Values expand_preset(Values values);

}  // namespace tightrope

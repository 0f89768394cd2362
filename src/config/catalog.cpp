// Implements the look-up of built-in INI files and the expansion of `preset = NAME`.
#include "config/catalog.hpp"

#include <algorithm>

namespace tightrope {

const BuiltIn* find_built_in(std::span<const BuiltIn> catalog, std::string_view name) {
  const auto found = std::ranges::find(catalog, name, &BuiltIn::name);
  return found == catalog.end() ? nullptr : &*found;
}

std::vector<std::string_view> names_of(std::span<const BuiltIn> catalog) {
  std::vector<std::string_view> names;
  for (const BuiltIn& entry : catalog) names.push_back(entry.name);
  return names;
}

Values expand_preset(Values values) {
  const Value* named = find_last(values, "preset");
  if (named == nullptr) return values;
  const BuiltIn& preset = presets()[named->choice(names_of(presets()))];
  Values result = expand_preset(parse_ini(preset.text, "preset " + std::string(preset.name)));
  std::erase_if(values, [](const Value& value) { return value.key == "preset"; });
  result.insert(result.end(), values.begin(), values.end());
  return result;
}

}  // namespace tightrope

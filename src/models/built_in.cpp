// The list of built-in models. A new model needs a line here, its own file, and a preset.
#include "models/built_in.hpp"

#include "tightrope/models/common.hpp"

// clang-format off
#define TIGHTROPE_MODELS(ENTRY) \
  ENTRY(predictive_model)       \
  ENTRY(efficient_ei_model)     \
  ENTRY(dale_model)             \
  ENTRY(ring_model)             \
  ENTRY(cooperative_model)      \
  ENTRY(dynofever_model)

// clang-format on

namespace tightrope {

#define DECLARE(model) Model model();
TIGHTROPE_MODELS(DECLARE)
#undef DECLARE

SizeReader size_reader(const Model& model) {
  return [model](const Settings& settings, char symbol) -> std::optional<size_t> {
    const auto has = [&](std::string_view key) {
      return std::ranges::count(model.keys, key, &Key::name) > 0;
    };
    if (symbol == 'N')
      return model.read_size ? model.read_size(settings) : settings[model.size_key].count();
    if (symbol == 'K' && model.read_in_degree) return model.read_in_degree(settings);
    if (symbol != 'J' || !has("dimensions")) return std::nullopt;
    const Value& dimensions = settings["dimensions"];
    return dimensions.is("auto") ? read_dimensions(settings) : dimensions.count();
  };
}

const Models& built_in_models() {
#define CALL(model) model(),
  static const Models models{TIGHTROPE_MODELS(CALL)};
#undef CALL
  return models;
}

}  // namespace tightrope

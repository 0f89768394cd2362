#include "tightrope/models/model.hpp"

#include "tightrope/models/common.hpp"

namespace tightrope {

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
  static const Models models{predictive_model(), efficient_ei_model(), dale_model(),
                             ring_model(),       cooperative_model(),  dynofever_model()};
  return models;
}

}  // namespace tightrope

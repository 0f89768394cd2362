// The models that come with Tightrope, and the sizes that any model gives to formulas.
#pragma once

#include "tightrope/models/model.hpp"

namespace tightrope {

/// The first is the default.
const Models& built_in_models();

/// What N, K and J stand for in the formulas of a model's settings.
SizeReader size_reader(const Model& model);

}  // namespace tightrope

// The models that come with Tightrope, and the values of N, K and J in any model's formulas.
#pragma once

#include "tightrope/models/model.hpp"

namespace tightrope {

/// The first model in the list is the default.
const Models& built_in_models();

/// Returns the function by which Settings finds N, K and J for this model's formulas.
SizeReader size_reader(const Model& model);

}  // namespace tightrope

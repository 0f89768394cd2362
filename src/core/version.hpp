#pragma once

#include <string_view>

namespace tightrope {

std::string_view version();

}  // namespace tightrope

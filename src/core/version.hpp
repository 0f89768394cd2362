// Tightrope's version number.
#pragma once

#include <string_view>

namespace tightrope {

/// The project version from CMakeLists.txt. Every output file stores it.
std::string_view version();

}  // namespace tightrope

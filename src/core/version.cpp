// Returns the version number, which CMake defines for this file.
#include "core/version.hpp"

namespace tightrope {

std::string_view version() { return TIGHTROPE_VERSION; }

}  // namespace tightrope

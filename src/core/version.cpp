#include "core/version.hpp"

namespace tightrope {

std::string_view version() { return TIGHTROPE_VERSION; }

}  // namespace tightrope

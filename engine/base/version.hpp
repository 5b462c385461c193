#pragma once

#include <string_view>

namespace episweep {

/// The release, as in "1.0.0".
std::string_view program_version();

}  // namespace episweep

#include "engine/base/version.hpp"

namespace episweep {

std::string_view program_version() {
  return EPISWEEP_VERSION;
}

}  // namespace episweep

#pragma once

#include <span>
#include <string>
#include <vector>

#include "engine/job/job.hpp"

namespace episweep {

/// The `differences` of two jobs in other keys than these.
std::vector<std::string> differences_but(const Job& before, const Job& after,
                                         std::span<const std::string> keys);

}  // namespace episweep

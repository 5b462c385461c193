#pragma once

// What `submit` needs to know of `threshold`.

#include <cstddef>

#include "drivers/commands/command.hpp"
#include "engine/job/job.hpp"

namespace episweep {

/// The searches that these arguments of `threshold` ask for, which --shard deals out. Throws
/// InputError where `threshold` would.
std::size_t count_searches(const Job& job, const Arguments& arguments);

}  // namespace episweep

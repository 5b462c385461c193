#pragma once

#include <optional>

namespace episweep {

/// Inside a SLURM job with a time limit, the seconds that a run may take and still end well before
/// SLURM ends it. This may ask the controller, so one rank should do it for all.
std::optional<double> slurm_time_limit();

}  // namespace episweep

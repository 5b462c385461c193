#pragma once

#include <optional>

namespace episweep {

/// The tasks of `submit` ask to be warned of their time limit by SIGUSR1, at most this long before.
inline constexpr double longest_warning_seconds = 120;

/// SLURM may send such a warning up to a minute sooner than it was asked to.
inline constexpr double earliest_warning_seconds = longest_warning_seconds + 60;

/// Inside a SLURM job with a time limit, the seconds that a run may take and still end well before
/// SLURM ends it. This may ask the controller, so one rank should do it for all.
std::optional<double> slurm_time_limit();

}  // namespace episweep

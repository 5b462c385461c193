#pragma once

// Durations as SLURM's commands read and print them.

#include <optional>
#include <string>
#include <string_view>

namespace episweep {

/// The seconds in "minutes[:seconds]", "hours:minutes:seconds" or "days-hours[:minutes[:seconds]]".
/// Nothing for any other text, such as UNLIMITED.
std::optional<double> read_slurm_time(std::string_view text);

/// A value for --time, as in "1:30:00". It is rounded up to a whole minute, and at least one: SLURM
/// counts in minutes, and would read 0 as no limit.
std::string slurm_time_text(double seconds);

}  // namespace episweep

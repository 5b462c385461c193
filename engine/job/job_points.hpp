#pragma once

// The section [points]: values that go together.

#include <string>
#include <vector>

#include "engine/job/job_entries.hpp"

namespace episweep {

/// Turns the entries of [points], and the columns of the table that its `file` names, into those of
/// parameters, marked as columns. Returns that table's path, or nothing. Throws InputError.
std::string take_points(std::vector<Entry>& entries, const std::string& job_file);

}  // namespace episweep

#pragma once

// The [compartments] section of a job. What reads it throws InputError, naming the line and the
// fix.

#include <span>
#include <string>
#include <vector>

#include "engine/job/job_keys.hpp"
#include "engine/models/compartments/compartments.hpp"

namespace episweep {

/// Reads the table from the keys `states`, `start` and `transitions`. Adds a key for each
/// transition, by which an error at some point finds its line.
Compartments read_compartments(JobKeys& keys);

/// For keys whose model has such a table: no name of it may mean something else too.
/// `job_keys` are the keys of the sections other than [parameters].
void check_own_names(const JobKeys& keys, std::span<const std::string> job_keys);

/// Every name in a rate needs a value. `unknown` are the entries that nothing has claimed.
void check_values_given(const JobKeys& keys, std::span<const Entry> unknown);

/// The keys of the section, with their values as TOML.
std::vector<Description::Example::Setting> spell_compartments(const Compartments& compartments);

}  // namespace episweep

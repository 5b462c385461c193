#pragma once

// Jobs as text. Every function here throws InputError, naming the file, the line and the fix.

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/models/registry.hpp"

namespace episweep {

/// Reads a job file, applies the KEY=VALUE `overrides`, loads its edge list and checks every point.
Job load_job(const std::filesystem::path& file, std::span<const std::string> overrides,
             const Registry& registry);

/// The same for a job that is already in memory. Messages name `file`, and paths start beside it.
Job parse_job(std::string_view text, const std::filesystem::path& file,
              std::span<const std::string> overrides, const Registry& registry);

/// The job as a job file, with every default written out. `parse_job` gives the same job back.
std::string to_toml(const Job& job);

/// Reads back what `to_toml` wrote, without opening its edge list: the job can be compared, merged
/// and written, but not run.
Job recall_job(std::string_view text, const std::filesystem::path& file, const Registry& registry);

/// One line for each difference that keeps the results of two jobs from being added together, such
/// as "c: 0.1 -> 0.2". The number of replicas is none, and an edge list counts by its contents.
std::vector<std::string> differences(const Job& before, const Job& after);

}  // namespace episweep

#pragma once

// What the folder of a submission says of itself, to a reader who does not have the job.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "drivers/commands/slurm/controller.hpp"

namespace episweep::slurm {

inline constexpr std::string_view job_file = "job.toml";
inline constexpr std::string_view record_file = "submitted.txt";

/// A copy of the earlier result that a submission adds to, if there was one.
inline constexpr std::string_view base_file = "base.h5";

/// The name of a shard's result.
std::string shard_file(std::uint32_t shard);

/// The name of the empty file that says that a shard of a search is finished.
std::string done_file(std::uint32_t shard);

/// The first line of the job file.
std::string job_heading(std::uint32_t shards);

/// What that line says. Nothing if this is not the folder of a submission.
std::optional<std::uint32_t> submitted_shards(const std::filesystem::path& folder);

/// How the second line begins, if the job is that of a search.
inline constexpr std::string_view search_heading = "# A search:";

bool is_search(const std::filesystem::path& folder);

/// What earlier submissions still have in SLURM's queue.
struct Underway {
  std::set<JobId> jobs;
  std::set<std::uint32_t> shards;
  bool ends_in_merge = false;    ///< a merge is queued, and waits for all the other jobs
  std::set<JobId> unrecorded{};  ///< arrays that run in the folder, but whose ids sbatch never gave
};

/// Throws std::runtime_error if SLURM does not answer.
Underway underway_in(const std::filesystem::path& folder);

}  // namespace episweep::slurm

#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/commands/slurm/controller.hpp"
#include "engine/job/job.hpp"

namespace episweep::slurm {

/// What earlier submissions still have in SLURM's queue.
struct Underway {
  std::set<JobId> jobs;
  std::set<std::uint32_t> shards;
  bool ends_in_merge = false;  ///< a merge is queued, and waits for all the other jobs
};

/// The folder NAME.shards beside the result NAME.h5, which holds all that a submission needs:
///
///     job.toml          the job as it was submitted, so that later edits do not reach its tasks
///     *.sbatch, *.log   the scripts, and what they print
///     shard-I.h5        the results of each task
///     submitted.txt     a line for each call of sbatch: "ID array FIRST_SHARD" or "ID merge"
class ShardFolder {
 public:
  /// Throws InputError if no result could be written to `output`. Creates nothing.
  ShardFolder(const std::filesystem::path& output, const Job& job, std::uint32_t shards);

  const std::filesystem::path& path() const { return path_; }
  const std::filesystem::path& output() const { return output_; }

  /// Throws InputError if the queued tasks are those of another job, or of another split.
  Underway underway() const;

  // These two throw InputError for a file that `run` or `merge` would refuse later.

  bool output_is_complete() const;
  std::vector<std::uint32_t> unfinished_shards() const;

  /// Makes the folder if need be, and writes the job into it. Throws InputError.
  void create() const;

  /// A task that reads the file at this moment finds the old text or the new.
  void write(std::string_view name, std::string_view text) const;

  void note_array(JobId job, std::uint32_t first_shard) const;
  void note_merge(JobId job) const;

 private:
  std::string job_text() const;
  bool is_complete(const std::filesystem::path& file, std::uint32_t shards) const;

  std::filesystem::path output_, path_;
  const Job& job_;
  std::uint32_t shards_;
};

}  // namespace episweep::slurm

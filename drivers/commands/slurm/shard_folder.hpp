#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/commands/slurm/records.hpp"
#include "engine/job/job.hpp"
#include "engine/store/checkpoint.hpp"

namespace episweep::slurm {

/// The folder NAME.shards beside the result NAME.h5, which holds all that a submission needs:
///
///     job.toml          the job as it was submitted, so that later edits do not reach its tasks
///     *.sbatch, *.log   the scripts, and what they print
///     shard-I.h5        the results of each task
///     *.damaged         results that were set aside, to be computed again
///     submitted.txt     a line for each call of sbatch: "ID array FIRST_SHARD" or "ID merge"
class ShardFolder {
 public:
  /// Throws InputError if no result could be written to `output`. Creates nothing.
  ShardFolder(const std::filesystem::path& output, const Job& job, std::uint32_t shards);

  const std::filesystem::path& path() const { return path_; }
  const std::filesystem::path& output() const { return output_; }

  /// Throws InputError if the queued tasks are those of another job, of another split, or unknown.
  Underway underway() const;

  /// What the files hold.
  struct Survey {
    struct Damage {
      std::filesystem::path file;
      std::string complaint;
    };

    bool output_is_complete = false;  ///< if so, the shards are not read
    std::vector<std::uint32_t> unfinished{};
    std::vector<Damage> damaged{};  ///< these count as absent, and must be set aside
  };

  /// Reads the files whole. The shards that are `underway` count as unfinished, unread. Throws
  /// InputError for a sound file that `run` or `merge` would refuse later.
  Survey survey(const Underway& underway) const;

  /// Renames a file so that no task or merge finds it, and gives its new name.
  static std::filesystem::path set_aside(const std::filesystem::path& file);

  /// Makes the folder if need be, and writes the job into it. Throws InputError.
  void create() const;

  /// A task that reads the file at this moment finds the old text or the new.
  void write(std::string_view name, std::string_view text) const;

  void note_array(JobId job, std::uint32_t first_shard) const;
  void note_merge(JobId job) const;

 private:
  std::string job_text() const;
  Progress progress_of(const Checkpoint& checkpoint, const std::filesystem::path& file) const;
  bool is_complete(const std::filesystem::path& file, Survey& survey) const;

  std::filesystem::path output_, path_;
  const Job& job_;
  std::uint32_t shards_;
};

}  // namespace episweep::slurm

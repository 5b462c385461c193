#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/commands/slurm/records.hpp"
#include "drivers/commands/slurm/scripts.hpp"

namespace episweep::slurm {

/// The folder NAME.shards beside the output NAME.h5 or NAME, with all that a submission needs:
///
///     job.toml          the job as it was submitted, so that later edits do not reach its tasks
///     *.sbatch, *.log   the scripts, and what they print
///     submitted.txt     a line for each call of sbatch: "ID array FIRST_SHARD" or "ID merge"
///
/// Each kind of work adds its own files, and knows from them what is left to do.
class SubmissionFolder {
 public:
  struct Survey {
    struct Damage {
      std::filesystem::path file;
      std::string complaint;
    };

    bool output_is_complete = false;  ///< if so, the shards are not read
    std::vector<std::uint32_t> unfinished{};
    std::vector<Damage> damaged{};  ///< these count as absent, and must be set aside
    std::vector<std::filesystem::path> outdated{};  ///< so do these, which must be removed

    bool has_base = false;             ///< the tasks are to leave out what `base_file` holds
    bool output_becomes_base = false;  ///< this must happen before anything is removed
  };

  virtual ~SubmissionFolder() = default;
  SubmissionFolder(const SubmissionFolder&) = delete;
  SubmissionFolder& operator=(const SubmissionFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  const std::filesystem::path& output() const { return output_; }

  /// The file that the merge writes.
  virtual std::filesystem::path result() const = 0;

  virtual Scripts scripts(const TaskShape& shape) const = 0;

  /// What the files hold. Throws InputError for one that a task or the merge would refuse later.
  virtual Survey survey(const Underway& underway) const = 0;

  /// Throws InputError if the queued tasks are those of another job, of another split, or unknown.
  Underway underway() const;

  /// Renames a file so that no task or merge finds it, and gives its new name.
  static std::filesystem::path set_aside(const std::filesystem::path& file);

  /// Makes the folder if need be, and writes the job into it. Throws InputError.
  void create() const;

  /// A task that reads the file at this moment finds the old text or the new.
  void write(std::string_view name, std::string_view text) const;

  void copy_output_to_base() const;

  void note_array(JobId job, std::uint32_t first_shard) const;
  void note_merge(JobId job) const;

 protected:
  /// Throws InputError if the output's own folder does not exist. Creates nothing.
  SubmissionFolder(const std::filesystem::path& output, std::uint32_t shards, std::string_view job);

  std::uint32_t shards() const { return shards_; }

  /// Whether the last submission was of this very job, in as many shards.
  bool holds_this_job() const;

 private:
  std::filesystem::path output_, path_;
  std::uint32_t shards_;
  std::string job_text_;
};

}  // namespace episweep::slurm

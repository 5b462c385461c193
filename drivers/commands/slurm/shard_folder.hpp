#pragma once

#include <cstdint>
#include <filesystem>

#include "drivers/commands/slurm/submission_folder.hpp"
#include "engine/job/job.hpp"
#include "engine/store/checkpoint.hpp"

namespace episweep::slurm {

/// The submission of a sweep, whose tasks share the replicas. It adds:
///
///     shard-I.h5   the results of each task
///     *.damaged    results that were set aside, to be computed again
class ShardFolder : public SubmissionFolder {
 public:
  /// Throws InputError if no result could be written to `output`. The job must outlive this.
  ShardFolder(const std::filesystem::path& output, const Job& job, std::uint32_t shards);

  std::filesystem::path result() const override { return output(); }
  Scripts scripts(const TaskShape& shape) const override { return sweep_scripts(output(), shape); }

  /// Reads the files whole. The shards that are `underway` count as unfinished, unread.
  Survey survey(const Underway& underway) const override;

 private:
  Progress progress_of(const Checkpoint& checkpoint, const std::filesystem::path& file) const;
  bool is_complete(const std::filesystem::path& file, Survey& survey) const;

  const Job& job_;
};

}  // namespace episweep::slurm

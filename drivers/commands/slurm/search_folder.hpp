#pragma once

#include <cstdint>
#include <filesystem>

#include "drivers/commands/slurm/submission_folder.hpp"
#include "engine/job/job.hpp"

namespace episweep::slurm {

/// The submission of `threshold`, whose tasks share the points of the job's other axes.
///
/// All tasks keep their rounds in the output, an ordinary folder of `threshold`, and leave a file
/// shard-I.done here. The merge is the whole search, which finds every round finished.
class SearchFolder : public SubmissionFolder {
 public:
  /// `options` are those of `threshold` that say what to search. Throws InputError.
  SearchFolder(const std::filesystem::path& output, const Job& job, Words options,
               std::uint32_t shards);

  std::filesystem::path result() const override { return output() / "thresholds.csv"; }
  Scripts scripts(const TaskShape& shape) const override;
  Survey survey(const Underway& underway) const override;

 private:
  Words options_;
};

}  // namespace episweep::slurm

#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>

#include "drivers/commands/slurm/submission_folder.hpp"
#include "engine/job/job.hpp"
#include "engine/store/earlier_result.hpp"

namespace episweep::slurm {

/// The submission of a sweep, whose tasks share the replicas. It adds:
///
///     shard-I.h5   the results of each task
///     base.h5      an earlier result, which the tasks leave out and the merge takes in
///     *.damaged    results that were set aside, to be computed again
class ShardFolder : public SubmissionFolder {
 public:
  /// Throws InputError if no result could be written to `output`. The job must outlive this.
  ShardFolder(const std::filesystem::path& output, const Job& job, std::uint32_t shards);

  std::filesystem::path result() const override { return output(); }
  Scripts scripts(const TaskShape& shape) const override { return sweep_scripts(output(), shape); }

  /// Reads the files whole. The shards that are `underway` count as unfinished, unread. Shards of a
  /// smaller grid are outdated, and the output that holds them becomes the base of new ones.
  Survey survey(const Underway& underway) const override;

 private:
  /// What a sound file holds.
  struct Holding {
    std::filesystem::path file;
    Ledger done;
    bool has_same_grid, is_complete;
  };

  /// Nothing if the file is absent, or damaged.
  std::optional<Holding> examine(const std::filesystem::path& file, Survey& survey) const;
  void check_belongs(const EarlierResult& earlier, const std::filesystem::path& file) const;
  void start_from_output(const std::optional<Holding>& result,
                         std::span<const std::filesystem::path> parts, Survey& survey) const;

  const Job& job_;
};

}  // namespace episweep::slurm

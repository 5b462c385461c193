#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "engine/cluster/ranks.hpp"
#include "engine/store/progress.hpp"
#include "engine/sweep/ledger.hpp"
#include "engine/sweep/partition.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {

/// Where a run starts from.
struct Start {
  Ledger done;    ///< at every point
  Totals totals;  ///< of this rank's points
  Progress progress;
  std::vector<double> interruptions{};  ///< for the master: `Assignment::interruptions`

  /// The points of the file's grid, if that is not the job's.
  std::optional<std::size_t> grown_from{};
  std::vector<std::uint32_t> first_shards{};  ///< see `EarlierResult::first_shards`
};

/// Nothing is done yet. Collective.
Start start_afresh(const Ranks& ranks, const Job& job, const Partition& partition, Shard shard);

/// Reads what earlier runs left in `file`. Throws InputError on all ranks if it is damaged, or if
/// it holds anything but part of this shard of this job, on this grid or a smaller. Collective.
Start resume(const Ranks& ranks, const Job& job, const Partition& partition, Shard shard,
             const std::filesystem::path& file);

/// What a result of the whole job has done, on this grid or a smaller. Throws InputError for any
/// other file.
Ledger done_in(const std::filesystem::path& file, const Job& job);

}  // namespace episweep

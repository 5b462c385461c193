#pragma once

#include <filesystem>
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
};

/// Nothing is done yet. Collective.
Start start_afresh(const Ranks& ranks, const Job& job, const Partition& partition, Shard shard);

/// Reads what earlier runs left in `file`. Throws InputError on all ranks if it is damaged, or if
/// it holds anything but part of this shard of this job. Collective.
Start resume(const Ranks& ranks, const Job& job, const Partition& partition, Shard shard,
             const std::filesystem::path& file);

}  // namespace episweep

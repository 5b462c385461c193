#pragma once

#include <mpi.h>

#include <filesystem>
#include <optional>
#include <span>

#include "engine/store/inventory.hpp"
#include "engine/store/progress.hpp"
#include "engine/sweep/partition.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {

/// One rank's part in a result file. All but `rank` and `totals` is the same on every rank.
struct Contents {
  const Job& job;
  const Partition& partition;
  int rank;
  const Totals& totals;
  const Inventory& inventory;
  Progress progress;

  /// Of a shard that has grown: `EarlierResult::first_shards`.
  std::span<const std::uint32_t> first_shards{};
};

/// Writes a new file, collectively if there are `ranks`, which a job with no axes must not have.
/// Throws std::runtime_error with the reason alone, and perhaps on some of the ranks only.
void write_result(const std::filesystem::path& file, const Contents& contents,
                  std::optional<MPI_Comm> ranks);

/// About how large the job's file is.
double result_bytes(const Job& job);

}  // namespace episweep

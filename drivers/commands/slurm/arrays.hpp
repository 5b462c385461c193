#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace episweep::slurm {

/// Some shards as one job array. SLURM caps an array's indices, so they count from `first_shard`.
struct Array {
  std::uint32_t first_shard = 0;
  std::vector<std::uint32_t> indices{};

  /// As --array takes them: "0-3,7".
  std::string index_text() const;

  std::string shard_text() const;
};

/// The fewest arrays that hold the ascending `shards`, with every index below `limit`.
/// An index is its shard's own number if that is below the limit for all of them.
std::vector<Array> arrays_of(std::span<const std::uint32_t> shards, std::uint32_t limit);

}  // namespace episweep::slurm

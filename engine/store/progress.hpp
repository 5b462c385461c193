#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/sweep/shard.hpp"

namespace episweep {

/// How far the work in a result file has got. A replica counts once for each of its points.
struct Progress {
  Shard shard{};
  std::uint64_t done = 0;
  std::uint64_t wanted = 0;     ///< of this shard
  std::uint64_t whole_job = 0;  ///< what all the shards want
  double core_seconds = 0;      ///< spent by all the runs that added to the file
  double rate = 0;              ///< replicas a second in the last of them; 0 if unknown

  bool complete() const { return done == wanted; }
};

/// The shards that none of some files is, as in "shards 1, 4-7 of 8": a phrase for each split.
std::vector<std::string> absent_shards(std::span<const Progress> files);

}  // namespace episweep

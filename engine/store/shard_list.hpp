#pragma once

#include <cstdint>
#include <string>

#include "engine/sweep/replica_set.hpp"

namespace episweep {

/// Some of the `count` shards of a job, as in "shards 1, 4-7 of 8".
std::string shard_list(const ReplicaSet& indices, std::uint32_t count);

}  // namespace episweep

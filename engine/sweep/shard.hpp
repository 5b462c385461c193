#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "engine/sweep/replica_set.hpp"

namespace episweep {

/// One of `count` parts of a job, which run apart and are merged. The default is the whole job.
struct Shard {
  std::uint32_t index = 0;
  std::uint32_t count = 1;

  static constexpr std::uint32_t most = 1'000'000;

  bool whole() const { return count == 1; }
  auto operator<=>(const Shard&) const = default;
};

/// From "I/K". Throws InputError.
Shard parse_shard(std::string_view text);
std::string to_string(Shard shard);

/// "shard 1/4", or "the whole job".
std::string scope_text(Shard shard);

/// The shard that is dealt the first replica of the batch with this turn out of `turns`.
std::uint32_t first_served(std::uint64_t shards, std::uint64_t turn, std::uint64_t turns);

/// The replicas in `range` that fall to a shard, for the batch with this turn out of `turns`.
///
/// Every shard gets some replicas of every batch, so all cost the same wherever the transition
/// lies. The replicas are dealt out in epochs, one run to each shard, and the runs lengthen slowly
/// to keep their number small. The number of replicas plays no part, so it can be raised later.
/// The turn decides who is dealt to first, which evens out what an unfinished epoch leaves.
ReplicaSet share_of(Shard shard, std::size_t turn, std::size_t turns, ReplicaRange range);

}  // namespace episweep

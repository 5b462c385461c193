#include "engine/store/progress.hpp"

#include <map>

#include "engine/store/shard_list.hpp"

namespace episweep {

std::vector<std::string> absent_shards(std::span<const Progress> files) {
  std::map<std::uint32_t, ReplicaSet> present;  // by the number of shards
  for (const Progress& file : files) {
    present[file.shard.count].add({file.shard.index, file.shard.index + 1});
  }
  std::vector<std::string> phrases;
  for (const auto& [count, indices] : present) {
    const ReplicaSet absent = ReplicaSet({0, count}).without(indices);
    if (!absent.empty()) phrases.push_back(shard_list(absent, count));
  }
  return phrases;
}

}  // namespace episweep

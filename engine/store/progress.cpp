#include "engine/store/progress.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "engine/sweep/replica_set.hpp"

namespace episweep {

std::vector<std::string> absent_shards(std::span<const Progress> files) {
  std::map<std::uint32_t, ReplicaSet> present;  // by the number of shards
  for (const Progress& file : files) {
    present[file.shard.count].add({file.shard.index, file.shard.index + 1});
  }
  std::vector<std::string> phrases;
  for (const auto& [count, indices] : present) {
    const ReplicaSet absent = ReplicaSet({0, count}).without(indices);
    if (absent.empty()) continue;
    std::vector<std::string> runs;
    for (const auto [first, end] : absent.ranges()) {
      runs.push_back(end == first + 1 ? fmt::to_string(first)
                                      : fmt::format("{}-{}", first, end - 1));
    }
    phrases.push_back(fmt::format("{} {} of {}", absent.size() == 1 ? "shard" : "shards",
                                  fmt::join(runs, ", "), count));
  }
  return phrases;
}

}  // namespace episweep

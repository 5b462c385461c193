#include "engine/store/shard_list.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <vector>

namespace episweep {

std::string shard_list(const ReplicaSet& indices, std::uint32_t count) {
  std::vector<std::string> runs;
  for (const auto [first, end] : indices.ranges()) {
    runs.push_back(end == first + 1 ? fmt::to_string(first) : fmt::format("{}-{}", first, end - 1));
  }
  return fmt::format("{} {} of {}", indices.size() == 1 ? "shard" : "shards", fmt::join(runs, ", "),
                     count);
}

}  // namespace episweep

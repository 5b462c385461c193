#include <gtest/gtest.h>

#include <random>

#include "drivers/commands/slurm/arrays.hpp"

namespace episweep::slurm {
namespace {

TEST(SlurmArrays, AreWrittenAsRanges) {
  const Array array{.first_shard = 1000, .indices = {0, 1, 2, 4, 7, 8}};
  EXPECT_EQ(array.index_text(), "0-2,4,7-8");
  EXPECT_EQ(array.shard_text(), "shards 1000-1002,1004,1007-1008");
}

TEST(SlurmArrays, HoldEachShardOnceAndStayBelowTheLimit) {
  std::mt19937 random(1);
  for (std::uint32_t limit = 1; limit < 200; ++limit) {
    std::vector<std::uint32_t> shards;
    for (std::uint32_t shard = 0; shard < 150; ++shard) {
      if (random() % 3 == 0) shards.push_back(shard);
    }
    const std::vector<Array> arrays = arrays_of(shards, limit);
    std::vector<std::uint32_t> held;
    for (const Array& array : arrays) {
      EXPECT_LT(array.indices.back(), limit);
      for (const std::uint32_t index : array.indices) held.push_back(array.first_shard + index);
    }
    EXPECT_EQ(held, shards);
    EXPECT_LE(arrays.size(), shards.back() / limit + 1);
  }
}

}  // namespace
}  // namespace episweep::slurm

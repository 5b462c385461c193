#include "engine/random/philox.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "engine/base/error.hpp"
#include "tests/support/simd.hpp"

namespace episweep {
namespace {

// The known answers that Random123 publishes for Philox4x32-10.
TEST(Philox, GivesThePublishedAnswers) {
  EXPECT_EQ(draw_block({0, 0}, {Purpose::network}),
            (Block{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(draw_block({0x299f31d0'a4093822, 0x13198a2e},
                       {static_cast<Purpose>(0x03), 0x85a308d3, 0x243f6a88, 0x707344}),
            (Block{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

TEST(Philox, VectorsEqualSingleBlocksOnEveryTarget) {
  test::on_every_target([] {
    for (std::uint32_t groups = 1; groups <= 8; ++groups) {
      const Block random = draw_block({7, groups}, {Purpose::update});
      const ReplicaKey key{std::uint64_t{random[0]} << 32 | random[1], random[2]};
      // The indices wrap round within the call.
      Address address{Purpose::motion, random[3], 0U - 5 * groups, groups};
      const std::size_t count = groups * block_group;
      std::vector<std::uint32_t> words(4 * count);
      draw_blocks(key, address, count, words.data());
      for (std::size_t i = 0; i < count; ++i, ++address.index) {
        ASSERT_EQ((Block{words[i], words[count + i], words[2 * count + i], words[3 * count + i]}),
                  draw_block(key, address));
      }
    }
  });
}

TEST(Simd, SwitchesTargetsAndRefusesUnknownOnes) {
  for (const std::string& target : simd_targets()) {
    use_simd_target(target);
    EXPECT_EQ(current_simd_target(), target);
  }
  use_simd_target("auto");
  EXPECT_EQ(current_simd_target(), simd_targets().front());
  EXPECT_THROW(use_simd_target("avx1024"), InputError);
}

}  // namespace
}  // namespace episweep

#include "engine/random/stream.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "tests/support/statistics.hpp"

namespace episweep {
namespace {

constexpr int draws = 200'000;

TEST(Chance, IsExactAtTheEndsAndRoundsToNearest) {
  EXPECT_FALSE(Chance(0).happens(0));
  EXPECT_TRUE(Chance(1).happens(~0U));
  EXPECT_EQ(Chance(0.25).threshold(), 1U << 30);
  EXPECT_EQ(Chance(2.4 * 0x1p-32).threshold(), 2U);
  EXPECT_EQ(Chance(2.6 * 0x1p-32).threshold(), 3U);
}

TEST(Stream, TakeGivesTheSameWordsAsBits) {
  Stream one_by_one({1, 2}, Purpose::update);
  Stream in_pieces({1, 2}, Purpose::update);
  for (std::size_t most = 1; most < 300; most += 7) {
    const auto piece = in_pieces.take(most);
    ASSERT_TRUE(!piece.empty() && piece.size() <= most);
    for (const std::uint32_t word : piece) ASSERT_EQ(word, one_by_one.bits());
  }
}

// Without rejection, a count of 3 * 2^30 would make one residue twice as likely as the others.
TEST(Stream, BelowIsUniformEvenForHugeCounts) {
  Stream stream({1, 0}, Purpose::update);
  std::vector<double> counts(3);
  for (int i = 0; i < draws; ++i) ++counts[stream.below(3U << 30) % 3];
  EXPECT_TRUE(test::fits(counts, std::vector(3, 1. / 3)));
}

TEST(Stream, SampleMakesEveryOrderedPairEquallyLikely) {
  Stream stream({1, 0}, Purpose::placement);
  std::vector<double> counts(16);
  for (int i = 0; i < draws; ++i) {
    std::vector<std::size_t> items{0, 1, 2, 3};
    stream.sample(std::span(items), 2);
    ++counts[4 * items[0] + items[1]];
  }
  std::vector expected(16, 1. / 12);
  for (std::size_t same = 0; same < 16; same += 5) expected[same] = 0;
  EXPECT_TRUE(test::fits(counts, expected));
}

TEST(Binomial, HasTheExactDistributionByBothMethods) {
  Stream stream({1, 0}, Purpose::unreached);
  for (const auto& [n, p] : {std::pair{30U, 0.1}, {30U, 0.95}, {21U, 0.5}, {57'600U, 0.8}}) {
    std::vector<double> counts(n + 1);
    for (int i = 0; i < draws; ++i) ++counts[binomial(stream, n, p)];
    std::vector<double> expected;
    for (std::uint32_t k = 0; k <= n; ++k) {
      expected.push_back(std::exp(std::lgamma(n + 1) - std::lgamma(k + 1) - std::lgamma(n - k + 1) +
                                  k * std::log(p) + (n - k) * std::log1p(-p)));
    }
    EXPECT_TRUE(test::fits(counts, expected)) << n << ' ' << p;
  }
  EXPECT_EQ(binomial(stream, 9, 0), 0U);
  EXPECT_EQ(binomial(stream, 9, 1), 9U);
}

}  // namespace
}  // namespace episweep

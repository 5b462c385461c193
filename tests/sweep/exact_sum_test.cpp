#include "engine/sweep/exact_sum.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

namespace episweep {
namespace {

constexpr std::int64_t largest = (std::int64_t{1} << 62) - 1;

ExactSum sum_of(const std::vector<std::int64_t>& values) {
  ExactSum sum;
  for (const std::int64_t value : values) sum.add(value);
  return sum;
}

TEST(ExactSum, GivesTheMeanAndItsStandardError) {
  const ExactSum sum = sum_of({-8, 0, 4, 12});
  EXPECT_EQ(sum.mean(2), 0.5);
  EXPECT_DOUBLE_EQ(sum.standard_error(2), std::sqrt(13.0 / 3 / 4));
  EXPECT_EQ(sum_of({-3, -4}).mean(0), -3.5);
}

TEST(ExactSum, HasNoMeanWithoutAValueAndNoErrorWithOne) {
  EXPECT_TRUE(std::isnan(ExactSum().mean(0)));
  EXPECT_TRUE(std::isnan(sum_of({1}).standard_error(0)));
}

TEST(ExactSum, DoesNotDependOnOrderOrGrouping) {
  std::mt19937_64 random(1);
  std::vector<std::int64_t> values(1000);
  for (std::int64_t& value : values) value = static_cast<std::int64_t>(random()) / 2;
  const ExactSum expected = sum_of(values);
  for (int trial = 0; trial < 20; ++trial) {
    std::shuffle(values.begin(), values.end(), random);
    std::vector<ExactSum> groups(1 + random() % 30);
    for (const std::int64_t value : values) groups[random() % groups.size()].add(value);
    ExactSum total;
    for (const ExactSum& group : groups) total.add(group);
    EXPECT_EQ(total, expected);
  }
}

TEST(ExactSum, ResolvesATinySpreadAmongABillionOfTheLargestValues) {
  for (const std::int64_t sign : {1, -1}) {
    ExactSum sum = sum_of({sign * largest, sign * (largest - 2)});
    for (int doubling = 0; doubling < 29; ++doubling) sum.add(ExactSum(sum));
    EXPECT_EQ(sum.total(), Int128{sign} * (largest - 1) * (1 << 30));
    EXPECT_DOUBLE_EQ(sum.standard_error(0), 1 / std::sqrt(0x1p30 - 1));
  }
}

TEST(ExactSum, TakesValuesBeyondAWord) {
  ExactSum sum;
  sum.add_large(Int128{3} << 75);
  sum.add_large(-(Int128{1} << 75));
  EXPECT_EQ(sum.mean(75), 1);
  EXPECT_EQ(sum.standard_error(75), 2);
}

TEST(ExactSum, KeepsEveryValueWithinItsBoundBelowTwoToThe62) {
  for (const double bound : {1e-3, 1.0, 1.999, 2.0, 1e9, 0x1p42}) {
    EXPECT_LT(std::ldexp(bound, fraction_bits(bound)), 0x1p62);
    EXPECT_GE(std::ldexp(bound, fraction_bits(bound)), 0x1p61);
  }
}

}  // namespace
}  // namespace episweep

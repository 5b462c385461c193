#include "engine/base/portable_math.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace episweep {
namespace {

// ASSERT_DOUBLE_EQ allows four units in the last place.
TEST(PortableMath, AgreesWithTheCLibrary) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 100'000; ++trial) {
    const double u = (static_cast<double>(random() >> 12) + 0.5) * 0x1p-52;
    const double wide = std::ldexp(0.5 + u, trial % 2000 - 1000);
    const double small = std::ldexp(2 * u - 1, -(trial % 70));
    ASSERT_DOUBLE_EQ(portable::log(wide), std::log(wide)) << wide;
    ASSERT_DOUBLE_EQ(portable::log(0.5 + u), std::log(0.5 + u)) << u;
    ASSERT_DOUBLE_EQ(portable::log1p(small), std::log1p(small)) << small;
    ASSERT_DOUBLE_EQ(portable::exp(1400 * u - 700), std::exp(1400 * u - 700)) << u;
  }
}

TEST(PortableMath, IsExactAtTheEdges) {
  EXPECT_EQ(portable::log(1), 0);
  EXPECT_EQ(portable::exp(0), 1);
  EXPECT_EQ(portable::exp(-1e300), 0);
  EXPECT_EQ(portable::exp(1e300), HUGE_VAL);
  EXPECT_TRUE(std::isnan(portable::exp(NAN)));
}

}  // namespace
}  // namespace episweep

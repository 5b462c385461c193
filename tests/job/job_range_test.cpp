#include "engine/job/job_range.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/random/stream.hpp"

namespace episweep {
namespace {

using Values = std::vector<double>;

TEST(JobRange, HasBothEnds) {
  EXPECT_EQ(values_of({.from = 0.2, .to = 0.3, .step = 0.025}, false, ""),
            (Values{0.2, 0.225, 0.25, 0.275, 0.3}));
  EXPECT_EQ(values_of({.from = -1, .to = 1, .count = 4}, false, ""),
            (Values{-1, -1.0 / 3, 1.0 / 3, 1}));
  EXPECT_EQ(values_of({.from = 5, .to = 5, .step = 1}, false, ""), Values{5});
}

TEST(JobRange, ALogarithmicRangeHitsRoundNumbers) {
  EXPECT_EQ(values_of({.from = 1e-4, .to = 1, .count = 5, .logarithmic = true}, false, ""),
            (Values{1e-4, 1e-3, 0.01, 0.1, 1}));
  EXPECT_EQ(values_of({.from = 10, .to = 100, .count = 3, .logarithmic = true}, true, ""),
            (Values{10, 32, 100}));
}

TEST(JobRange, EveryValueIsTheOneThatItsDigitsWouldGive) {
  Stream random({.seed = 1}, Purpose::first_custom);
  for (int trial = 0; trial < 500; ++trial) {
    const int exponent = -static_cast<int>(random.below(12));
    const int first = static_cast<int>(random.below(2000)) - 1000;
    const int step = static_cast<int>(random.below(300)) + 2;
    const int steps = static_cast<int>(random.below(40)) + 1;
    const auto typed = [&](int digits) {
      return *to_number(fmt::format("{}e{}", digits, exponent));
    };
    Values expected;
    for (int i = 0; i <= steps; ++i) expected.push_back(typed(first + i * step));

    Range range{.from = expected.front(), .to = expected.back(), .step = typed(step)};
    ASSERT_EQ(values_of(range, false, ""), expected);
    ASSERT_EQ(values_of({.from = range.from, .to = range.to, .count = expected.size()}, false, ""),
              expected);
    ASSERT_EQ(range_of(expected, false).value().step, range.step);
    range.to = typed(first + steps * step + 1);
    ASSERT_THROW(values_of(range, false, ""), InputError);
  }
}

TEST(JobRange, AValueWhoseDigitsNeverEndIsTheNearest) {
  Stream random({.seed = 2}, Purpose::first_custom);
  for (int trial = 0; trial < 100; ++trial) {
    const std::uint64_t thousandths = 1 + random.below(999);
    const std::uint64_t gaps = 2 + random.below(300);
    const double to = *to_number(fmt::format("{}e-3", thousandths));
    const Values values = values_of({.from = 0, .to = to, .count = gaps + 1}, false, "");
    for (std::uint64_t i = 0; i <= gaps; ++i) {
      std::string digits = fmt::format("{}.", i * thousandths / gaps);
      for (std::uint64_t rest = i * thousandths % gaps; digits.size() < 40;
           rest = 10 * rest % gaps) {
        digits += fmt::to_string(10 * rest / gaps);
      }
      ASSERT_EQ(values[i], to_number(digits + "e-3"));
    }
  }
}

TEST(JobRange, UnevenValuesAreNoRange) {
  EXPECT_FALSE(range_of({0, 1, 3}, false));
  EXPECT_FALSE(range_of({3, 2, 1}, false));
  EXPECT_TRUE(range_of({1, 2, 4, 8}, true).value().logarithmic);
}

}  // namespace
}  // namespace episweep

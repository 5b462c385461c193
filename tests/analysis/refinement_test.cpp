#include "analysis/refinement.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace episweep {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::IsEmpty;
using Values = std::vector<double>;

TEST(Refinement, ChangesAreTakenAlongTheAxisAndPassOverGaps) {
  const Values means{0, 0, 3, 4, 3, NAN};  // three values of the axis, and two lines
  EXPECT_THAT(changes_along(means, 3, 2), ElementsAre(DoubleEq(std::sqrt(12.5)), 0));
}

TEST(Refinement, TheSteepestGapsGetMostAndShortValues) {
  const Values axis{0.15, 0.2, 0.25, 0.3};
  EXPECT_THAT(values_between(axis, Values{0, 0.7, 0.3}, 3, false),
              ElementsAre(0.217, 0.233, 0.275));
  EXPECT_THAT(values_between(axis, Values{0, 0, 0}, 3, false), IsEmpty());
  EXPECT_THAT(values_between(Values{1, 100, 1e4, 1e6}, Values{0, 1, 0}, 1, true),
              ElementsAre(1000));
  EXPECT_THAT(values_between(Values{4, 5, 8}, Values{9, 1}, 5, true), ElementsAre(6, 7));
}

TEST(Refinement, NewValuesAreNewHoweverOftenItIsRepeated) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 40; ++trial) {
    const bool integer = trial % 2 == 0;
    Values axis = trial % 4 < 2 ? Values{-3, 0, 40} : Values{1, 10, 100, 1000};
    for (int round = 0; round < 20; ++round) {
      Values changes(axis.size() - 1);
      changes[round % 2 == 0 ? 1 : random() % changes.size()] = 1;
      const Values added = values_between(axis, changes, 1 + random() % 12, integer);
      axis.insert(axis.end(), added.begin(), added.end());
      std::sort(axis.begin(), axis.end());
      ASSERT_EQ(std::adjacent_find(axis.begin(), axis.end()), axis.end());
      for (const double value : added) ASSERT_TRUE(!integer || value == std::round(value));
    }
  }
}

}  // namespace
}  // namespace episweep
